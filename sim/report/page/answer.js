// The top of the page: the answer in words and figures, its notes, and the charts behind it.

function leadingMetrics({headline, metrics}) {
  // The word error rate moves with the bit error rate before it.
  if (!metrics.includes('solved')) return headline.filter((metric) => metric !== 'word_error_rate');
  // The solved metric stands at its limit everywhere. A code or a scheme pays for that in capacity.
  const costsRoom = /^(ecc|scheme)\./.test(solvedFor.key) && metrics.includes('bits_per_cell');
  return costsRoom ? ['bits_per_cell', 'solved'] : ['solved'];
}

/** A study of one point has nothing to compare, so it gives its figures and what lies behind them. */
function addLonePoint(section, study) {
  const [{results, notes}] = study.points;
  const tiles = study.headline
    .filter((metric) => results.has(metric))
    .map((metric) => {
      const [figure, qualifier] = resultText(metric, results.get(metric));
      const parts = [element('b', {}, figure), quiet(qualifier), noteMark(notes)];
      return element('div', {}, metricTitle(metric), parts);
    });
  section.append(
    remark(goalsOf(study, study.points)),
    element('div', {className: 'tiles'}, tiles),
    noteNotice(study, study.points) ?? '',
  );
  const varies = ({series}) =>
    distinct(series.flatMap(({points}) => points.map(({value}) => value))).length > 1;
  const charts = detailCharts(study, styledLines([study.points], []), '');
  const first = charts.filter(varies).slice(0, 2);
  const more = charts.length - first.length;
  const pointer = more > 0 && remark(`Point by point has ${counted(more, 'more chart')}.`);
  addPanel(section, () => ({charts: first, notes: [pointer]}));
}

/** The verdict on each of `metrics`, the notes, and the figures of the points that were compared. */
function comparison(study, metrics) {
  const MOST_ROWS = 12;
  const lead = metrics.find((metric) => wayOf(metric, study) !== 0) ?? metrics[0];
  const field = contestsOf(study, distinct([lead, ...metrics]));
  const {rivals, knobs, conditions, shown, absent} = field;
  const best = inOrder(shown, lead, wayOf(lead, study)).slice(0, MOST_ROWS);
  const rows = shown.filter((point) => best.includes(point));
  const held = conditions.map((key) =>
    describe(shown.find((one) => one.labels.get(key)) ?? shown[0], [key]),
  );
  const scope = sentences(
    held.some(Boolean) && `At ${held.filter(Boolean).join(', ')}.`,
    knobs.length > 0 && `Each is at the ${knobs.join(' or ')} that is best for ${lead}.`,
    goalsOf(study, shown),
  );
  const notes = noteNotice(study, rows);
  const columns = distinct([...study.headline, ...metrics]);
  const figures = table(
    [rivals.join(', '), ...columns.map((metric) => metricTitle(metric))],
    rows.map((point) => [
      [describe(point, [...rivals, ...knobs]), noteMark(point.notes)],
      ...columns.map((metric) => resultCell(metric, point.results.get(metric))),
    ]),
  );
  return element(
    'div',
    {id: 'answer'},
    scope && remark(scope),
    metrics.map((metric) => verdict(study, metric, field)),
    // Notes that concern only other points must not push these figures off the screen.
    notesOn(rows).length > 0 ? [notes, figures] : [figures, notes],
    rows.length < shown.length + absent &&
      remark(
        `These are ${rows.length} of ${shown.length + absent}. The table of figures has every point.`,
      ),
  );
}

function addAnswer(section, study, tradeOff) {
  const axes = leadingAxes(study);
  const metrics = leadingMetrics(study);
  if (study.points.length === 1) {
    addLonePoint(section, study);
  } else if (axes.length === 0) {
    section.append(noteNotice(study, study.points) ?? '', figureTable(study, study.points));
  } else if (tradeOff?.leads) {
    const [up, along] = tradeOff.pair;
    const order = metrics[0] === up ? [...metrics, along] : [up, along, ...metrics];
    section.append(comparison(study, distinct(order)));
    addTradeOff(section.appendChild(element('div', {id: 'trade-off'})), study, tradeOff);
  } else {
    section.append(comparison(study, metrics));
    addMetrics(section, study, metrics, axes);
  }
  section.append(intervalRemark(study));
}
