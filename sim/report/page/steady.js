// A metric that does not vary, as a line of text in place of a chart.

/** What must agree for two points to count as the same. Two rates of 0 do, whatever their bounds. */
function likeness(metric, point) {
  const result = point.results.get(metric);
  const bound = boundOf(metric, result);
  return uncrossed(metric, point) ?? `${bound} ${bound === 'upper' ? 0 : figureOf(metric, result)}`;
}

const hasResult = (metric, point) =>
  point.results.has(metric) &&
  (Boolean(uncrossed(metric, point)) || !Number.isNaN(figureOf(metric, point.results.get(metric))));

/** The figure that these points share, with the widest of their intervals and their doubts. */
function sharedFigure(metric, points) {
  if (uncrossed(metric, points[0])) return uncrossed(metric, points[0]);
  const results = points.map((point) => point.results.get(metric));
  const ends = (end) => results.map((result) => result[end]);
  const widest = {value: results[0].value, low: least(ends('low')), high: most(ends('high'))};
  const [figure, qualifier] = resultText(metric, widest);
  const doubts = [...groupBy(results, ({status}) => status)]
    .filter(([status]) => status !== 'ok')
    .map(([status, alike]) => (alike.length < results.length ? `${alike.length} ${status}` : status));
  const text =
    boundOf(metric, widest) === 'upper' ? `none seen (${figure})` : `${figure} ${qualifier}`.trim();
  return doubts.length > 0 ? `${text} (${doubts.join(', ')})` : text;
}

/**
 * A paragraph for a metric that is the same at all the points of these lines, or along each of a
 * few. Nothing if it varies, or if there is no figure.
 */
function steadyLine(study, metric, key, {lines, held}) {
  const MOST_LISTED = 8;
  const found = lines
    .map((line) => ({metric, ...line}))
    .map((line) => ({...line, members: line.members.filter((one) => hasResult(line.metric, one))}))
    .filter(({members}) => members.length > 0);
  const kinds = found.map((line) => distinct(line.members.map((one) => likeness(line.metric, one))));
  if (found.length === 0 || kinds.some((kind) => kind.length > 1)) return undefined;
  const points = distinct(found.flatMap(({members}) => members));
  const drawn = distinct(lines.flatMap(({members}) => members));
  const say = (text, where) =>
    element(
      'p',
      {className: 'steady'},
      element('b', {}, metricTitle(metric)),
      `: ${text} `,
      quiet([where, held].filter(Boolean).join(', with ')),
      noteMark(notesOn(points)),
    );
  const some = `${points.length} of ${counted(drawn.length, 'point')}`;
  if (distinct(kinds.flat()).length === 1 && found.every((line) => line.metric === metric)) {
    const which = (points.length === 1 && describe(points[0], study.keys)) || some;
    const all = points.length === drawn.length && points.length > 1;
    const every = points.length === 2 ? 'both points' : `all ${points.length} points`;
    return say(sharedFigure(metric, points), `at ${all ? every : which}`);
  }
  // Lines of one point each are a comparison, which a chart shows better.
  if (found.length > MOST_LISTED || found.every(({members}) => members.length < 2)) return undefined;
  const each = found.map((line) => `${sharedFigure(line.metric, line.members)} for ${line.label}`);
  return say(`${each.join('; ')}.`, `The same at each ${key}${points.length < drawn.length ? ` (${some})` : ''}`);
}
