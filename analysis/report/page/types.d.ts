// The data that html.c writes into the page, and the plots that studies store.

/** `low` and `high` bound a 95% interval. A null value was not measured. */
interface Estimate {
    value: number | null;
    low?: number | null;
    high?: number | null;
    unit?: string;
}

interface Metric extends Estimate {
    source?: string;
    event?: string;
    note?: string;
    reason?: string;
}

// Plots

interface PlotBase {
    title: string;
    /** A counter source, or "paper". */
    source?: string;
    note?: string;
}

interface Axis {
    label?: string;
    log?: boolean;
    bytes?: boolean;
}

interface Point extends Estimate {
    x: number | string;
}

interface Series {
    name: string;
    /** Overrides the plot's. */
    source?: string;
    /** Keeps a colour and a symbol across plots; -1 is neutral. */
    style?: number;
    /** A limit, drawn without symbols. */
    guide?: boolean;
    points: Point[];
}

interface Mark {
    x?: number;
    y?: number;
    label: string;
}

/** In "bars" and "panels" a point's x is a category. "panels" gives each series its own scale.
 * "stacks" are bars too: the first series stands alone, and the others add up to one bar. */
interface SeriesPlot extends PlotBase {
    kind: "lines" | "bars" | "panels" | "stacks";
    x?: Axis;
    y?: Axis;
    series: Series[];
    marks?: Mark[];
    /** Of the area that lines are drawn in. */
    height?: number;
}

interface HeatCell extends Estimate {
    x: string;
    y: string;
    /** The best, or tied with it. */
    best?: boolean;
    /** Equal for identical code. */
    same?: string;
}

interface HeatPlot extends PlotBase {
    kind: "heat";
    x?: Axis;
    y?: Axis;
    unit?: string;
    better?: "low" | "high";
    /** What a `best` cell is, if not a tie for the best. */
    outlined?: string;
    /** The least ratio that the colours span. */
    span?: number;
    cells: HeatCell[];
}

interface Tile extends Estimate {
    x: string;
    y: string;
    kernel: string;
    /** The winner, then those that tie with it. */
    winners: string[];
    speedup?: Estimate;
}

interface MapPlot extends PlotBase {
    kind: "map";
    baseline: string | null;
    cells: Tile[];
}

type Cell = string | number | Metric | null | undefined;

interface TablePlot extends PlotBase {
    kind: "table";
    columns: string[];
    /** How many of the first columns name a row; 1 if absent. */
    keys?: number;
    /** A paragraph that follows it. */
    finding?: string;
    rows: Cell[][];
}

/** One character a column: "." only L1 hits, "o" a prefetched line, "x" a miss. */
interface AccessRegion {
    name: string;
    from: number;
    /** 0 if the rows are not to scale. */
    row_bytes: number;
    /** From the lowest address up. */
    rows: string[];
}

interface Accesses {
    count: number;
    complete: boolean;
    columns: number;
    regions: AccessRegion[];
}

interface AccessPlot extends PlotBase, Accesses {
    kind: "accesses";
}

type Chart = SeriesPlot | HeatPlot | MapPlot | AccessPlot;
type Plot = Chart | TablePlot;

// Results

interface Variant {
    kernel: string;
    origin: string;
    label: string;
    /** The label with its footnote marks, to which nameVariants adds the defaults that vary. */
    name: string;
    axes?: Record<string, string | number>;
    notes?: string[];
    build?: Record<string, string | number | null>;
}

interface MissRatioCurve {
    source: string;
    line_bytes: number;
    cache_bytes: number[];
    miss_ratio: number[];
}

interface Geometry {
    bytes: number;
    ways: number;
    line_bytes: number;
}

/** A simulated machine: see counters/setting.h. What it lacks is 0. */
interface Setting {
    name: string;
    what_if: boolean;
    l1: Geometry;
    l2: Geometry;
    ll: Geometry;
    prefetch: boolean;
    tlb_entries: number;
    page_bytes: number;
    core: string | null;
}

interface Counts {
    /** An index into the view's `settings`. */
    setting?: number;
    /** Each is an index into the view's `kinds`, a value, and its bounds unless it is exact. */
    packed: [number, number | null, (number | null)?, (number | null)?][];
    /** What unpackMetrics makes of that. */
    metrics: Record<string, Metric>;
}

interface Row extends Counts {
    variant: number;
    status: string;
    reason?: string;
    matches?: number;
    rank?: number;
    rounds?: number;
    speed?: Estimate;
    speedup?: Estimate;
    best_of_kernel?: boolean;
    /** The same timing under further simulated settings. */
    others?: Counts[];
    details?: {miss_ratio_curve?: MissRatioCurve; accesses?: Accesses};
    /** Modelled cycles, by the causes of cycle_split.h. */
    cycles?: {parts: number[]; model_error: number | null; what_if: boolean};
    load_limit_gbps?: number;
}

interface Workload {
    text: string;
    text_bytes: number;
    length: number;
    patterns: number;
    mode: string;
    prepare: string;
    cache: string;
    caller?: boolean;
    between?: number;
    pages?: string | null;
    beside?: string;
    ignore_case?: boolean;
    /** Of a replay. */
    function?: string;
    pattern?: string;
    seed: number;
    repeated?: boolean;
    note?: string | null;
    purpose?: string | null;
}

/** A workload and its rivals, fastest first: see contest.h. */
interface Contest {
    workload: Workload;
    setting: string;
    condition: string;
    length: string;
    unit: string;
    race: boolean;
    /** In a pass, where figures are given for a call. */
    calls?: number;
    rows: Row[];
}

interface Machine extends Record<string, unknown> {
    caches?: {level: number; bytes: number; ways: number | null; line_bytes?: number | null}[] | null;
}

interface Run {
    machine: Machine;
    started: string;
    version: string;
    finished: boolean;
    noise?: {noisy: boolean; message: string | null} & Record<string, unknown>;
    floor_ns?: number;
}

interface ClaimCheck {
    what: string;
    measured: string;
    source: string | null;
    cases: (Estimate & {at: Record<string, string>, answer: string, reason?: string})[];
}

interface Claim {
    id: string;
    answer: string;
    checks?: ClaimCheck[];
    asides?: ClaimCheck[];
    study?: string;
    paper: string;
    claim: string;
    published: Cell;
    measured: Cell;
    source: string;
    verdict: string;
    rule?: string;
    detail?: string;
    plots?: Plot[];
}

/** See summary.h. */
interface Summary {
    title: string;
    headline: string;
    details: string[];
    cautions: string[];
    footnotes: string[];
    ship: string[];
    tables: Record<string, TablePlot>;
}

interface View extends Summary {
    command: string;
    baseline: string | null;
    baseline_name: string;
    studies: {name: string, heading: string, summary: string}[];
    claims: Claim[];
    advice: string[];
    untried: string[];
    repeat: string[];
    leaders: string[];
    files: Record<string, string>;
    variants: Variant[];
    settings: Setting[];
    kinds: (Partial<Metric> & {name: string, kind?: string})[];
    contests: Contest[];
    runs: Run[];
}

interface ReportData {
    views: View[];
    machines: Summary | null;
}
