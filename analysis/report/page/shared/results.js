// Ways into a view's rows, and the reader's choice of kernels to chart.
"use strict";

const LEADERS_OVERALL = 3;
const MOST_LEADERS = 6;

/** @param {View} view */
function unpackMetrics({contests, kinds}) {
    for (const row of contests.flatMap(({rows}) => rows)) {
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
            ({name: variantOf(this.view, label)?.name ?? label, style, points: points(label)}));
    }

    /** Buttons that remove a kernel, and a menu that adds one. */
    picker() {
        const node = element("div", "picker");
        const changed = () => {
            fill();
            for (const choice of document.querySelectorAll(".follows-picker .choice"))
                choice.dispatchEvent(new Event("refresh"));
        };
        const chip = (/** @type {string} */ label) => {
            const remove = button(`${label} ×`, () => {
                this.styles.delete(label);
                changed();
            });
            remove.title = `Remove ${label} from the charts`;
            return remove;
        };
        const timed = distinct([...racesOf(this.view), ...stageOf(this.view, "screen")].flatMap(
            ({rows}) => rows.flatMap((row) => row.speed ? row.variant : [])));
        const fill = () => {
            const others = distinct(timed.map((variant) => this.view.variants[variant].label))
                .filter((label) => !this.styles.has(label)).sort(naturalOrder);
            const menu = element("select", "", element("option", "", "Add a kernel…"),
                                 ...others.map((label) => element("option", "", label)));
            menu.setAttribute("aria-label", "Add a kernel to the charts");
            menu.addEventListener("change", () => {
                this.add(others[menu.selectedIndex - 1]);
                changed();
            });
            node.replaceChildren(...[...this.styles.keys()].map(chip), others.length ? menu : "");
        };
        fill();
        return node;
    }
}
