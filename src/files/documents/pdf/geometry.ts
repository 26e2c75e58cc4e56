/** In points, with `y` growing down the page as its text is read. */
export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** As PDF writes a transformation: a, b, c, d, e, f. */
export type Matrix = ArrayLike<number>;

/** For text that runs right, up, left and down: what turns the page so that it runs right. */
export const UPRIGHT: readonly Matrix[] = [
  [1, 0, 0, -1, 0, 0],
  [0, 1, 1, 0, 0, 0],
  [-1, 0, 0, 1, 0, 0],
  [0, -1, -1, 0, 0, 0],
];

export function moved(matrix: Matrix, x: number, y: number): [x: number, y: number] {
  return [
    (matrix[0] ?? 1) * x + (matrix[2] ?? 0) * y + (matrix[4] ?? 0),
    (matrix[1] ?? 0) * x + (matrix[3] ?? 1) * y + (matrix[5] ?? 0),
  ];
}

/** `inner`, and then `outer`. */
export function combined(inner: Matrix, outer: Matrix): Matrix {
  const turn = [outer[0] ?? 1, outer[1] ?? 0, outer[2] ?? 0, outer[3] ?? 1];
  return [0, 2, 4].flatMap((at) => moved(at < 4 ? turn : outer, inner[at] ?? 0, inner[at + 1] ?? 0));
}

/** The box with these opposite corners, given as x, y, x, y. */
export function boxOf(matrix: Matrix, corners: ArrayLike<number>): Box {
  const [x0, y0] = moved(matrix, corners[0] ?? 0, corners[1] ?? 0);
  const [x1, y1] = moved(matrix, corners[2] ?? 0, corners[3] ?? 0);
  return { left: Math.min(x0, x1), right: Math.max(x0, x1), top: Math.min(y0, y1), bottom: Math.max(y0, y1) };
}

export function holds(box: Box, x: number, y: number): boolean {
  return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
}

/** How much width two things share. Below zero, it is the gap between them. */
export function overlap(a: Pick<Box, "left" | "right">, b: Pick<Box, "left" | "right">): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}
