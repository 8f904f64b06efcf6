// Metrics that differ only in a number, such as page_1_error_rate and page_2_error_rate.

const NUMBER_IN_NAME = /_(\d+)_/;

/** page_2_error_rate gives page_N_error_rate, and a metric without a number gives nothing. */
const familyOf = (metric) =>
  NUMBER_IN_NAME.test(metric) ? metric.replace(NUMBER_IN_NAME, '_N_') : undefined;

const numberOf = (metric) => Number(NUMBER_IN_NAME.exec(metric)[1]);

/** A Map from each family among `metrics` to those of its members that these points have. */
function familiesOf(metrics, points) {
  const members = metrics.filter(
    (metric) => familyOf(metric) && points.some(({results}) => results.has(metric)),
  );
  return groupBy(
    members.sort((a, b) => numberOf(a) - numberOf(b)),
    familyOf,
  );
}

/** Each line once for each of a family's `metrics` that it has. The colour tells the number. */
function familyLines(lines, metrics) {
  return lines.flatMap((line, i) =>
    metrics
      .map((metric, k) => ({
        ...line,
        metric,
        label: [line.label, `N = ${numberOf(metric)}`].filter(Boolean).join(', '),
        colour: rampColour(k / Math.max(metrics.length - 1, 1)),
        dash: cycled(DASHES, i),
        marker: cycled(MARKERS, i),
      }))
      .filter(({metric}) => line.members.some(({results}) => results.has(metric))),
  );
}
