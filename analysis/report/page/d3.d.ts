// As much of D3 version 3 as the page uses. Debian has no types for it.

interface D3Selection {
    append(name: string): D3Selection;
    attr(values: Record<string, string | number | null>): D3Selection;
    style(values: Record<string, string | number | null>): D3Selection;
    text(text: string): D3Selection;
    node(): SVGElement;
}

interface D3Scale {
    (value: number): number;
    domain(): number[];
    domain(values: number[]): D3Scale;
    range(): number[];
    range(values: number[]): D3Scale;
    clamp(clamp: boolean): D3Scale;
    nice(count?: number): D3Scale;
    ticks(count?: number): number[];
}

interface D3Line<T> {
    (points: T[]): string | null;
    x(get: (point: T) => number): D3Line<T>;
    y(get: (point: T) => number): D3Line<T>;
    defined(get: (point: T) => boolean): D3Line<T>;
}

interface D3Symbol {
    (): string;
    type(name: string): D3Symbol;
    size(area: number): D3Symbol;
}

declare const d3: {
    select(node: Element): D3Selection;
    scale: {linear(): D3Scale; log(): D3Scale};
    svg: {line<T>(): D3Line<T>; symbol(): D3Symbol; symbolTypes: string[]};
    csv: {formatRows(rows: string[][]): string};
};
