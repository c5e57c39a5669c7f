// The service serves the chart's own script under this name.
export function mountPlan(article: Element): { setWall(is: boolean): void };
