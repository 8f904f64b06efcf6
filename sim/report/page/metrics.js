// Metrics against a swept key.

/** The axis is logarithmic for a rate, and for values that lie over `spread` times apart. */
function valueAxis(metric, points, timeUnitName, spread = 300) {
  const values = points.map(shownValue).filter(Number.isFinite);
  const log = isRate(metric)
    ? most(values) > 0
    : least(values) > 0 && most(values) > spread * least(values);
  // What a code can use of a bit differs in its last few hundredths.
  const zero = !metric.endsWith('_information_bits');
  return {
    title: metricTitle(metric, timeUnitName),
    log,
    zero,
    min: zero && !log && least(values) >= 0 ? 0 : undefined,
  };
}

/** The lines of a tooltip that give a result. */
function resultTip(metric, result) {
  const counts =
    result.samples > 0 &&
    result.events > 0 &&
    `${counted(result.events, 'event')} in ${counted(result.samples, 'sample')}`;
  return [`${metricTitle(metric)}: ${resultText(metric, result).join(' ')}`, counts];
}

/** What a chart of these lines lacks, in sentences, if it draws the points that pass `isDrawn`. */
function omissions(lines, isDrawn) {
  const absent = distinct(lines.flatMap(({members}) => members)).filter((one) => !isDrawn(one));
  const misfits = absent.filter(({status}) => status === 'does_not_fit').length;
  const empty = lines.filter(({label, members}) => label && !members.some(isDrawn));
  return sentences(
    misfits > 0 && `${counted(misfits, 'point')} did not fit.`,
    absent.length > misfits &&
      `${counted(absent.length - misfits, 'point')} had no figure to draw.`,
    empty.length > 0 && `Nothing is left of ${empty.map(({label}) => label).join('; ')}.`,
  );
}

/**
 * A numeric key runs along the bottom. Any other gives rows, which leave room for long names.
 * Where `metric` names a family, each line has a `metric` of its own.
 */
function metricChart(study, metric, key, {lines, held}) {
  const members = lines.flatMap((line) => line.members);
  const used = usedLabels(members, key);
  const sideways = used.length === 0 || !isNumeric(members, key);
  const at = sideways ? rowAxis(labelsOf(members, key)) : sweepAxis(key, used);
  if (sideways && !isNamed(key)) at.title = key.split('.').slice(-2).join('.');
  for (const [label, row] of sideways ? groupBy(members, (point) => point.labels.get(key)) : []) {
    if (row.some(({status}) => status !== 'does_not_fit')) continue;
    at.ticks.set(at.place(label), `${shortened(label, 22)} (does not fit)`);
  }
  const resultOf = (point, line) => point.results.get(line?.metric ?? metric) ?? {value: NaN};
  const figures = members.map((point) => figureOf(metric, resultOf(point))).filter(Number.isFinite);
  const unit = unitOf(metric) === 's' ? timeUnit(most(figures)) : {size: 1};
  const series = lines
    .map((line, i) => {
      const aside = sideways ? besideOthers(i, lines.length) : 0;
      const points = line.members
        .flatMap((point) => {
          const result = resultOf(point, line);
          const label = point.labels.get(key);
          const beyond = uncrossed(metric, point);
          // A point that does not use the key is the same at all its values.
          return (label || sideways ? [label] : used).map((where) => ({
            value: result.value / unit.size,
            low: result.low / unit.size,
            high: result.high / unit.size,
            point,
            result,
            at: at.place(where) + aside,
            bound: boundOf(metric, result),
            hollow: result.status !== 'ok' && !Number.isNaN(result.value),
            ...(beyond && {beyond, joined: false}),
          }));
        })
        .sort((a, b) => a.at - b.at);
      const few = points.length <= 30;
      return {
        ...line,
        points,
        unjoined: sideways,
        // The bands of a whole family would hide one another.
        band: !sideways && !(line.metric && few),
        whiskers: sideways || few,
        radius: sideways || few ? undefined : 1.5,
      };
    })
    .filter(({points}) => points.some((one) => one.beyond || Number.isFinite(shownValue(one))));
  if (series.length === 0) return undefined;
  const drawn = series.flatMap(({points}) => points);
  const value = valueAxis(metric, drawn, unit.name, metric === 'solved' ? 30 : undefined);
  const placed = new Set(
    drawn.filter((one) => one.beyond || hasPlace(one, value)).map(({point}) => point),
  );
  const outcomes = groupBy(distinct(members), (point) => uncrossed(metric, point));
  const caption = sentences(
    omissions(lines, (point) => placed.has(point)),
    ...[...outcomes].map(
      ([words, alike]) =>
        words &&
        `At ${counted(alike.length, 'point')} the limit is ${words} in the range searched.`,
    ),
  );
  const chart = {
    title: metricTitle(metric),
    subtitle: [goalsOf(study, distinct(members)), held].filter(Boolean).join('; '),
    at,
    series,
    sideways,
    value,
    caption,
    height: sideways ? rowsHeight(at, lines.length) : undefined,
    tip: ({point, result, beyond}) => [
      describe(point, [key]),
      ...(beyond ? [`${limitOf(point) ?? 'The limit'} is ${beyond}`] : resultTip(metric, result)),
    ],
  };
  placeUncrossed(chart, study);
  return chart;
}

/** `metrics` against whichever of `axes` the reader picks: a chart of each that varies. */
function addMetrics(section, study, metrics, axes) {
  const picker = new Picker(study.points, study.keys, 8);
  let axis = axes[0];
  addPanel(section, (redraw) => {
    const picked = picker.pick(axis, redraw);
    const [charts, steady, missing, crowded] = [[], [], [], []];
    const add = (metric, lines) => {
      const text = steadyLine(study, metric, axis, {...picked, lines});
      if (text) return steady.push(text);
      const chart = metricChart(study, metric, axis, {...picked, lines});
      return chart ? charts.push(chart) : missing.push(metric);
    };
    for (const metric of metrics.filter((one) => !familyOf(one))) add(metric, picked.lines);
    for (const [family, members] of familiesOf(metrics, study.points)) {
      const lines = familyLines(picked.lines, members);
      lines.length > MOST_LINES ? crowded.push(family) : add(family, lines);
    }
    if (charts.length === 1)
      charts[0] = {...charts[0], wide: true, height: charts[0].height ?? 420};
    const against = dropDown('Against', axes, axes.indexOf(axis), (index) => {
      axis = axes[index];
      redraw();
    });
    return {
      controls: [...(axes.length > 1 ? [against] : []), ...picked.controls],
      charts,
      omitted: picked.omitted,
      notes: [
        ...steady,
        missing.length > 0 && remark(`These points have no figures for ${missing.join(', ')}.`),
        crowded.length > 0 &&
          remark(
            `${crowded.join(', ')} would take too many lines. Hold more keys, or see Point by point.`,
          ),
      ],
    };
  });
}

/** The keys that vary: numbers first, and among those the ones with most values. */
function axesOf(study) {
  const size = (key) => usedLabels(study.points, key).length;
  const varying = study.keys.filter((key) => size(key) > 1);
  return {
    numeric: varying
      .filter((key) => isNumeric(study.points, key))
      .sort((a, b) => size(b) - size(a)),
    named: varying
      .filter((key) => !isNumeric(study.points, key))
      .sort((a, b) => (b === 'case') - (a === 'case')),
  };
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
