// What `solve` found, and the points at which it found no crossing.

/** The statuses of a point whose metric stays on one side of its limit, and their words. */
const UNCROSSED = new Map([
  ['never_met', 'never met'],
  ['always_met', 'always met'],
]);

const uncrossed = (metric, point) =>
  metric === 'solved' ? UNCROSSED.get(point.status) : undefined;

/** The limit that a point was solved for, such as "UBER ≤ 1e-15". */
function limitOf(point) {
  const given = (key) => ![undefined, 'none'].includes(point.setting(`solve.${key}`));
  const [key, sign] = given('at_least') ? ['at_least', '≥'] : ['at_most', '≤'];
  if (!given(key) || !given('metric')) return undefined;
  const limit = formatNumber(Number(point.setting(`solve.${key}`)), 6);
  return `${metricTitle(point.setting('solve.metric'))} ${sign} ${limit}`;
}

/** The values among which a point's was sought, such as "pe_cycles searched from 1 to 30000". */
function searchOf(point) {
  const [key, from, to] = ['key', 'from', 'to'].map((part) => point.setting(`solve.${part}`));
  return key && to ? `${key.split('.').pop()} searched from ${from} to ${to}` : undefined;
}

/** The limits that these points were solved for, and the ranges searched. */
const goalsOf = (study, points) =>
  [limitOf, searchOf]
    .map((wordsOf) => toldApart(study, points, wordsOf))
    .filter(Boolean)
    .join('; ');

/** "UBER ≤ 1e-15 for client, UBER ≤ 1e-16 for enterprise", naming the key that tells them apart. */
function toldApart(study, points, wordsOf) {
  const limits = [...groupBy(points.filter(wordsOf), wordsOf)];
  const key = study.keys.find(
    (one) =>
      !one.startsWith('solve.') &&
      limits.every(([, alike]) => labelsOf(alike, one).length === 1) &&
      labelsOf(points, one).length === limits.length,
  );
  const named = ([limit, [point]]) =>
    key && limits.length > 1 ? `${limit} for ${describe(point, [key])}` : limit;
  return limits.map(named).join(', ');
}

/** Whether more of the solved key helps to meet the limit, as a stronger code does and wear does not. */
function moreHelps(points) {
  const votes = points.map((point) => {
    const rows = rowsOf(point, 'solve').filter(({value}) => !Number.isNaN(value));
    rows.sort((a, b) => a.at - b.at);
    const rise = Math.sign(rows.at(-1)?.value - rows[0]?.value) || 0;
    return limitOf(point)?.includes('≥') ? rise : -rise;
  });
  return votes.reduce((sum, vote) => sum + vote, 0) > 0;
}

/**
 * Gives a chart of `solved` a named strip beyond its numbers for each kind of uncrossed point, on
 * the side where the crossing would lie, and moves those points there.
 */
function placeUncrossed({series, value: axis, sideways}, study) {
  const all = series.flatMap(({points}) => points);
  const kinds = [...UNCROSSED.values()].filter((words) => all.some((one) => one.beyond === words));
  if (kinds.length === 0) return;
  const figures = all.flatMap((point) => reachOf(point, axis)).filter(Number.isFinite);
  const range = axis.log ? logRange(figures) : linearRange(figures);
  const ticks = axis.log ? logTicks(range) : linearTicks(range);
  const [warp, unwarp] = axis.log ? [Math.log, Math.exp] : [Number, Number];
  Object.assign(axis, range, {ticks: figures.length > 0 ? ticks : new Map(), strips: []});
  const span = warp(range.max) - warp(range.min);
  const neverIsHigh = moreHelps(study.points);
  for (const words of kinds) {
    // Each line has a lane of the strip, so that no mark hides another. Rows have lanes already.
    const lanes = series
      .map(({points}) => points.filter(({beyond}) => beyond === words))
      .filter((marks) => marks.length > 0);
    const depth = span * (sideways ? 0.5 : Math.min(0.14 + 0.035 * lanes.length, 0.6));
    const [end, way] = (words === 'never met') === neverIsHigh ? ['max', 1] : ['min', -1];
    const outwards = (share) => unwarp(warp(range[end]) + way * share * depth);
    axis[end] = outwards(1);
    axis.strips.push([outwards(0.2), outwards(1)]);
    axis.ticks.set(outwards(0.6), words);
    lanes.forEach((marks, i) => {
      const value = outwards(0.6 + (sideways ? 0 : besideOthers(i, lanes.length)));
      for (const mark of marks) mark.value = value;
    });
  }
  axis.ticks = new Map([...axis.ticks].sort(([a], [b]) => a - b));
}
