// One metric against another, with the best points of each curve joined.

/** 1 if more of a metric is better, -1 if less is, and 0 if neither. */
const betterWay = (metric) => (familyOf(metric) ? 0 : infoOf(metric).better);

/** The pairs [up, along] that the chart may open on, the likeliest first. */
const TRADE_OFFS = [
  ['median_increments_to_failure', 'increments_per_erase'],
  ['bake_error_rate', 'increments_per_erase'],
  ['misread_rate', 'increments_per_erase'],
  ['raw_bit_error_rate', 'bits_per_cell'],
  ['raw_bit_error_rate', 'voltage_window_v'],
];

/**
 * The keys that vary along a curve: a scheme's numbers and lists of numbers. All others are
 * conditions, and so is a counter's size, since more cells are not a better use of them.
 */
function knobsOf({keys, points}) {
  const stores = points.every(({results}) => !results.has('increments_per_erase'));
  return keys.filter(
    (key) =>
      key.startsWith('scheme.') &&
      (key !== 'scheme.n' || stores) &&
      usedLabels(points, key).every((label) => /^[[\d.-]/.test(label)),
  );
}

/** The items that no other beats. `scores(item)` gives two numbers, of which more is better. */
function paretoBest(items, scores) {
  const ranked = items
    .map((item) => [...scores(item), item])
    .sort((a, b) => b[0] - a[0] || b[1] - a[1]);
  const best = [];
  for (const one of ranked) {
    const last = best.at(-1);
    if (!last || one[1] > last[1] || (one[0] === last[0] && one[1] === last[1])) best.push(one);
  }
  return best.map(([, , item]) => item);
}

/** Whether a point has a place on this metric's axis, which for a rate has no 0. */
function hasFigure(point, metric) {
  const figure = point.results.has(metric) ? figureOf(metric, point.results.get(metric)) : NaN;
  const fits = point.status !== 'does_not_fit';
  return fits && Number.isFinite(figure) && (figure > 0 || !isRate(metric));
}

const placeable = (points, pair) =>
  points.filter((point) => pair.every((metric) => hasFigure(point, metric)));

const isRival = (key) => isNamed(key) || (key.startsWith('scheme.') && key !== 'scheme.n');

/**
 * {knobs, conditions, pair, leads}, or nothing if no knob moves a point along any of TRADE_OFFS. It
 * `leads` the page if it compares rivals, and both its metrics vary.
 */
function tradeOffOf(study) {
  // Points that were solved lie under different conditions, all at the same limit.
  if (study.metrics.includes('solved')) return undefined;
  const knobs = knobsOf(study);
  const conditions = study.keys.filter((key) => !knobs.includes(key));
  const curves = groupBy(study.points, (point) =>
    JSON.stringify(conditions.map((key) => point.labels.get(key))),
  );
  const moves = (points, metric) =>
    distinct(points.map(({results}) => figureOf(metric, results.get(metric)))).length > 1;
  const pair = TRADE_OFFS.find((metrics) =>
    [...curves.values()].some((points) => moves(placeable(points, metrics), metrics[1])),
  );
  if (!pair) return undefined;
  const leads =
    conditions.some((key) => isRival(key) && usedLabels(study.points, key).length > 1) &&
    distinct(placeable(study.points, pair).map((point) => likeness(pair[0], point))).length > 1;
  return {knobs, conditions, pair, leads};
}

/** The axis for a metric of these points, and in `place(point)` a point's figures on it. */
function tradeOffAxis(metric, points) {
  const figures = points.map(({results}) => figureOf(metric, results.get(metric)));
  const unit = unitOf(metric) === 's' ? timeUnit(most(figures)) : {size: 1};
  const place = ({results}) => {
    const result = results.get(metric);
    const [value, low, high] = ['value', 'low', 'high'].map((part) => result[part] / unit.size);
    return {value, low, high, bound: boundOf(metric, result)};
  };
  const axis = valueAxis(metric, points.map(place), unit.name, 30);
  const title = `${axis.title}, ${betterWay(metric) > 0 ? 'more' : 'less'} is better`;
  return {...axis, title, place};
}

function tradeOffChart(pair, knobs, {lines, held}) {
  const shown = lines.flatMap(({members}) => placeable(members, pair));
  if (shown.length === 0) return undefined;
  const [value, at] = pair.map((metric) => tradeOffAxis(metric, shown));
  const [upWay, alongWay] = pair.map(betterWay);
  const series = lines.map((line) => {
    const points = placeable(line.members, pair).map((point) => ({
      ...value.place(point),
      at: shownValue(at.place(point)),
      along: at.place(point),
      hollow: pair.some((metric) => point.results.get(metric).status !== 'ok'),
      status: pair.map((metric) => point.results.get(metric).status).find((one) => one !== 'ok'),
      point,
    }));
    const bestOf = (some) =>
      paretoBest(some, (point) => [alongWay * point.at, upWay * shownValue(point)]);
    const sound = points.filter(({hollow}) => !hollow);
    const best = new Set(bestOf(sound));
    // The truth behind a bound may beat any measured point, so only a like bound makes it faint.
    const alike = groupBy(sound.filter(isBound), (point) => `${point.bound} ${point.along.bound}`);
    const unbeaten = new Set([...alike.values()].flatMap(bestOf));
    const rest = points.filter((point) => !best.has(point));
    const isFaint = (point) => !point.hollow && !unbeaten.has(point);
    return {
      ...line,
      // A cross or a star would be lost between two whiskers.
      marker: cycled(MARKERS.slice(0, 3), MARKERS.indexOf(line.marker)),
      radius: 4,
      whiskers: true,
      points: [
        ...[...best].map((point) => ({...point, joined: true})),
        ...rest.map((point) => ({...point, joined: false, faint: isFaint(point)})),
      ],
    };
  });
  const varied = knobs.filter((key) => usedLabels(shown, key).length > 1);
  const bounded = series.some(({points}) => points.some(isBound));
  const caption = sentences(
    `Lines join the best points${varied.length > 0 ? ` over ${varied.join(', ')}` : ''}.`,
    'Faint points are outdone on their own curve.',
    bounded && 'Triangles are bounds, joined only if best where they stand.',
    omissions(lines, (point) => placeable([point], pair).length > 0),
  );
  const [upTitle, alongTitle] = pair.map((metric) => metricTitle(metric));
  return {
    title: `${upTitle} against ${alongTitle[0].toLowerCase()}${alongTitle.slice(1)}`,
    subtitle: held,
    wide: true,
    height: 440,
    at,
    value,
    series: series.filter(({points}) => points.length > 0),
    caption,
    tip: ({point}) => [
      describe(point, knobs),
      ...pair.flatMap((metric) => resultTip(metric, point.results.get(metric))),
    ],
  };
}

function addTradeOff(section, study, {knobs, conditions, pair}) {
  const rivals = conditions.filter(isRival);
  // A key that only some schemes use comes later, when the others may have settled it.
  const first = rivals.filter((key) => study.points.every((point) => point.labels.get(key)));
  const picker = new Picker(study.points, distinct([...first, ...conditions]), 4);
  for (const key of rivals) picker.choices.set(key, EACH);
  const metrics = study.metrics.filter(
    (metric) => betterWay(metric) !== 0 && study.points.some((point) => hasFigure(point, metric)),
  );
  let chosen = pair;
  addPanel(section, (redraw) => {
    const picked = picker.pick(undefined, redraw);
    const chart = tradeOffChart(chosen, knobs, picked);
    const lists = ['Show', 'Against'].map((label, side) =>
      dropDown(label, metrics, metrics.indexOf(chosen[side]), (index) => {
        // Choosing the other axis's metric swaps the two.
        const other = chosen[metrics[index] === chosen[1 - side] ? side : 1 - side];
        chosen = side === 0 ? [metrics[index], other] : [other, metrics[index]];
        redraw();
      }),
    );
    return {
      controls: [...lists, ...picked.controls],
      charts: chart ? [chart] : [],
      omitted: picked.omitted,
      notes: [!chart && remark(omissions(picked.lines, () => false))],
    };
  });
}
