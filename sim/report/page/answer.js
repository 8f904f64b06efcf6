// The top of the page: the few charts that answer the study.

/** As many as one workload's headline holds. Overlaid runs may have more between them. */
const MOST_LEADING = 5;

function leadingMetrics({headline, metrics}) {
  if (!metrics.includes('solved')) {
    // Each of these is a part of the rate before it, or moves with it.
    const echoes = ['silent_error_rate', 'word_error_rate'];
    return headline.filter((metric) => !echoes.includes(metric)).slice(0, MOST_LEADING);
  }
  // The solved metric stands at its limit everywhere. A code or a scheme pays for that in capacity.
  const costsRoom = /^(ecc|scheme)\./.test(solvedFor.key) && metrics.includes('bits_per_cell');
  return costsRoom ? ['bits_per_cell', 'solved'] : ['solved'];
}

/** The keys that vary, the most telling first. Two values make no curve, so names go before them. */
function leadingAxes(study) {
  const {numeric, named} = axesOf(study);
  const curves = numeric.filter(
    (key) =>
      usedLabels(study.points, key).length > 2 &&
      study.points.every((point) => point.labels.get(key)),
  );
  return distinct([...curves, ...named, ...numeric]);
}

/** A study of one point has nothing to compare, so it gives its figures and what lies behind them. */
function addLonePoint(section, study) {
  const [{results}] = study.points;
  const tiles = study.headline
    .filter((metric) => results.has(metric))
    .map((metric) => {
      const [figure, qualifier] = resultText(metric, results.get(metric));
      return element('div', {}, metricTitle(metric), element('b', {}, figure), quiet(qualifier));
    });
  section.append(element('div', {className: 'tiles'}, tiles));
  const varies = ({series}) =>
    distinct(series.flatMap(({points}) => points.map(({value}) => value))).length > 1;
  const charts = detailCharts(study, styledLines([study.points], []), '').filter(varies);
  addPanel(section, () => ({controls: [], charts: charts.slice(0, 2)}));
}

function addAnswer(section, study, tradeOff) {
  section.append(...interruptionNotices(study));
  const axes = leadingAxes(study);
  if (study.points.length === 1) {
    addLonePoint(section, study);
  } else if (tradeOff?.leads) {
    addTradeOff(section.appendChild(element('div', {id: 'trade-off'})), study, tradeOff);
  } else if (axes.length > 0) {
    addMetrics(section, study, leadingMetrics(study), axes);
  } else {
    section.append(figureTable(study, study.points));
  }
  section.append(intervalRemark(study), ...statusNotices(study));
}
