// Ways into a view's rows, and the reader's choice of kernels to chart.
"use strict";

const LEADERS_OVERALL = 3;
const MOST_LEADERS = 6;

/** The row, and then its like under each further simulated setting.
 * @param {Row} row @returns {Row[]} */
function atEachSetting(row) {
    return [row, ...(row.others ?? []).map((counts) => ({...row, ...counts}))];
}

/** @param {View} view */
function unpackMetrics({contests, kinds}) {
    const all = contests.flatMap(({rows}) => rows);
    for (const row of [...all, ...all.flatMap(({others}) => others ?? [])]) {
        row.metrics = {};
        for (const [kind, value, low = value, high = value] of row.packed) {
            const {name, source, event, note, reason, ...said} = kinds[kind];
            row.metrics[name] = {value, low, high, event, note, reason,
                                 source: source && `${said.kind}: ${source}`};
        }
    }
}

/** @param {View} view */
function racesOf(view) {
    return view.contests.filter((contest) => contest.race);
}

/** A tuner's workloads of one purpose.
 * @param {View} view @param {"screen" | "held-out"} purpose */
function stageOf(view, purpose) {
    return view.contests.filter(({workload}) => workload.purpose === purpose);
}

/** @param {Contest} contest */
function contestName(contest) {
    return `${contest.condition}, length ${contest.length}`;
}

/** @param {View} view @param {Contest} contest @param {string} label */
function rowOf(view, contest, label) {
    return contest.rows.find((row) => view.variants[row.variant].label === label);
}

/** @param {View} view @param {string} label */
function variantOf(view, label) {
    return view.variants.find((variant) => variant.label === label);
}

/** The best overall and each workload's winner, one variant a kernel, then the baseline.
 * @param {View} view */
function leadingLabels(view) {
    /** @type {Map<string, string>} */
    const byKernel = new Map();
    const admit = (/** @type {Variant | undefined} */ variant, /** @type {number} */ most) => {
        if (variant && byKernel.size < most && !byKernel.has(variant.kernel))
            byKernel.set(variant.kernel, variant.label);
    };
    for (const label of view.leaders)
        admit(variantOf(view, label), LEADERS_OVERALL);
    for (const {rows} of racesOf(view).filter((contest) => contest.rows[0].speed))
        admit(view.variants[rows[0].variant], MOST_LEADERS - 1);
    for (const label of view.leaders)
        admit(variantOf(view, label), MOST_LEADERS);
    // A run of one or two kernels is about their variants; libc's are all one library.
    const more = byKernel.size >= LEADERS_OVERALL ? [] :
        view.leaders.filter((label) => variantOf(view, label)?.kernel !== "libc")
            .slice(0, MOST_LEADERS - 1);
    return distinct([...byKernel.values(), ...more, ...(view.baseline ? [view.baseline] : [])]);
}

/** The kernels that charts show. Each keeps its colour and symbol while it stays. */
class Shown {
    /** @param {View} view @param {string[]} labels */
    constructor(view, labels = leadingLabels(view)) {
        this.view = view;
        /** @type {Map<string, number>} */
        this.styles = new Map();
        for (const label of labels)
            this.add(label);
    }

    /** @param {string} label */
    add(label) {
        const taken = new Set(this.styles.values());
        let style = 0;
        while (taken.has(style))
            style++;
        this.styles.set(label, label === this.view.baseline ? -1 : style);
    }

    /** One series for each kernel.
     * @param {(label: string) => Point[]} points @returns {Series[]} */
    series(points) {
        return [...this.styles].map(([label, style]) =>
            ({name: this.nameOf(label), style, points: points(label)}));
    }

    /** @param {string} label */
    nameOf(label) {
        return variantOf(this.view, label)?.name ?? label;
    }

    /** A sentence on the chosen kernels that a chart of these workloads lacks.
     * @param {Contest[]} contests */
    absentFrom(contests) {
        const absent = [...this.styles.keys()].filter((label) =>
            !contests.some((contest) => rowOf(this.view, contest, label)?.speed));
        const names = absent.map((label) => this.nameOf(label));
        return names.length > 0 ? ` Not timed here: ${names.join("; ")}.` : "";
    }

    /** Buttons that remove a kernel, and a menu with a button that adds one. The menu alone adds
     * nothing, since each key that moves through it counts as a change. */
    picker() {
        const timed = distinct([...racesOf(this.view), ...stageOf(this.view, "screen")]
            .flatMap(({rows}) => rows.filter((row) => row.speed))
            .map((row) => this.view.variants[row.variant].label));
        const chips = element("span", "chips");
        const menu = element("select");
        menu.setAttribute("aria-label", "A kernel to add to the charts");
        const changed = () => {
            fill();
            menu.focus();
            refresh(".follows-picker .choice");
        };
        const add = button("Add", () => {
            if (!menu.value)
                return menu.focus();
            this.add(menu.value);
            return changed();
        });
        const chip = (/** @type {string} */ label) => {
            const remove = button(`${this.nameOf(label)} ×`, () => {
                this.styles.delete(label);
                changed();
            });
            remove.title = `Remove ${this.nameOf(label)} from the charts`;
            return remove;
        };
        const fill = () => {
            const others = timed.filter((label) => !this.styles.has(label))
                .map((label) => new Option(this.nameOf(label), label))
                .sort((a, b) => naturalOrder(a.text, b.text));
            menu.replaceChildren(new Option("Add a kernel…", ""), ...others);
            menu.hidden = add.hidden = others.length === 0;
            chips.replaceChildren(...[...this.styles.keys()].map(chip));
        };
        fill();
        return element("div", "picker", chips, menu, add);
    }
}
