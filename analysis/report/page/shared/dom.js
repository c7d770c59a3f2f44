// Elements and controls. Strings always become text, never markup.
"use strict";

/** @typedef {Node | string | null | false} Child */

/** @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {Child[]} children */
function element(tag, className = "", ...children) {
    const node = document.createElement(tag);
    if (className)
        node.className = className;
    for (const child of children)
        if (child)
            node.append(child);
    return node;
}

/** @param {string} label @param {() => void} action */
function button(label, action) {
    const node = element("button", "", label);
    node.addEventListener("click", action);
    return node;
}

/** @param {string} title @param {Child[]} children */
function section(title, ...children) {
    const node = element("section", "", element("h2", "", title), ...children);
    node.id = title.toLowerCase().replace(/\W+/g, "-");
    return node;
}

/** @param {string} className @param {string[]} lines */
function list(className, lines) {
    return lines.length > 0 &&
        element("ul", className, ...lines.map((line) => element("li", "", line)));
}

/** A menu above what `show` makes of the choice. With one option there is no menu.
 * @template T
 * @param {string} label @param {T[]} options @param {(option: T) => string} name
 * @param {(option: T) => Child} show @param {T} first */
function chooser(label, options, name, show, first = options[0]) {
    const menu = element("select", "", ...options.map((each) => element("option", "", name(each))));
    const shown = element("div", "choice");
    const update = () => shown.replaceChildren(show(options[menu.selectedIndex]) || "");
    menu.selectedIndex = options.indexOf(first);
    menu.addEventListener("change", update);
    shown.addEventListener("refresh", update);
    update();
    const control = options.length > 1 && element("label", "control", label, menu);
    return element("div", "chooser", control, shown);
}

/** Has the elements make their content afresh.
 * @param {string} selector */
function refresh(selector) {
    for (const node of document.querySelectorAll(selector))
        node.dispatchEvent(new Event("refresh"));
}

/** @param {string} name @param {string} type @param {string} content */
function saveFile(name, type, content) {
    const link = element("a");
    link.href = URL.createObjectURL(new Blob([content], {type}));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** @param {string} source */
function sourceBadge(source) {
    const {look, words} = describeSource(source);
    return element("span", `badge ${look}`, words);
}
