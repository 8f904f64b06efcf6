// A map over two swept keys: who wins at each pair of their values, and by how much.

/** The statuses that put a rival out of a contest, and the signs that stand for them on a tile. */
const OUT_SIGNS = new Map([
  ['never_met', '†'],
  ['does_not_fit', '‡'],
]);
const DOUBT_SIGN = '!';
/** The choice of each rival's own best value of a key. */
const BEST = Symbol('best');

/** {metric, way} of a study that was tuned, or nothing. */
function tunedGoal({points}) {
  const ways = {maximise: 1, maximize: 1, minimise: -1, minimize: -1};
  return Object.entries(ways)
    .map(([word, way]) => ({metric: points[0].setting(`tune.${word}`), way}))
    .find(({metric}) => metric && metric !== 'none');
}

/** "tuned for x with misread_rate at most 0.001", or nothing. */
function tunedWords(study) {
  const goal = tunedGoal(study);
  const limits = study.runs[0].settings.flatMap(([key, value]) => {
    const [, metric, side] = /^tune\.subject_to\.(.+)\.at_(most|least)$/.exec(key) ?? [];
    return metric && value !== 'none' ? `${metric} at ${side} ${value}` : [];
  });
  const within = limits.length > 0 ? ` with ${limits.join(' and ')}` : '';
  return goal && `each tuned for ${goal.metric}${within}`;
}

/** {rivals, keys, pair, metrics, way, leads}, or nothing if no two keys span a grid. */
function mapOf(study, tradeOff) {
  const {points} = study;
  const rivals = rivalKeys(study).filter((key) => !isNumeric(points, key));
  const knobs = knobsOf(study);
  const sweptByAll = (key) => groupedBy(points, rivals).every((own) => usedLabels(own, key)[1]);
  const isPlain = (key) => isNumeric(points, key) && !knobs.includes(key);
  const varying = study.keys.filter((key) => variesWithin(points, rivals, key));
  // A number that only changes along with a name, such as a chip's, would hide that name as an axis.
  const followsName = (key) =>
    isNumeric(points, key) &&
    varying.some((name) => !isNumeric(points, name) && !variesWithin(points, [...rivals, name], key));
  const worth = (key) => (followsName(key) ? -1 : isPlain(key) + isNumeric(points, key));
  const keys = varying.sort((a, b) => worth(b) - worth(a));
  const pair = keys
    .flatMap((x, i) => keys.slice(i + 1).map((y) => [x, y]))
    .find(([x, y]) => variesWithin(points, [...rivals, x], y));
  const goal = tunedGoal(study);
  const way = (metric) => (metric === goal?.metric ? goal.way : wayOf(metric, study));
  const metrics = distinct([goal?.metric, ...leadingMetrics(study), ...study.metrics]).filter(
    (metric) => study.metrics.includes(metric) && way(metric) !== 0,
  );
  if (rivals.length === 0 || !pair || metrics.length === 0) return undefined;
  // The numbers of a scheme are better seen as curves of the trade-off.
  const leads =
    rivals.some(isNamed) &&
    pair.every((key) => isNumeric(points, key)) &&
    (pair.every(isPlain) || (!tradeOff?.leads && pair.every(sweptByAll)));
  return {rivals, keys, pair, metrics, way, leads};
}

/**
 * Judges one tile. `entrants` are {name, points}, with each setting that the rival may take. Gives
 * {winner, lead, tied, standing}, where `standing` has {name, point, status} for each rival.
 */
function tileOutcome(entrants, metric, way) {
  // A doubt on a point is a doubt on all its figures.
  const judged = (point) =>
    ['unreliable', 'partial'].includes(point.status)
      ? {...point, results: new Map([[metric, {...point.results.get(metric), status: point.status}]])}
      : point;
  const ranked = (points) =>
    ranking(
      points.filter((point) => !OUT_SIGNS.has(point.status) && hasResult(metric, point)).map(judged),
      metric,
      way,
    );
  const [top] = ranked(entrants.flatMap(({points}) => points));
  const standing = entrants.map(({name, points}) => {
    // A rival is beaten only if all its settings are.
    const own = ranked(points);
    const entry = own.find(({best}) => best >= top.worst) ?? own[0];
    if (entry) return {name, entry, point: entry.point, status: entry.sound ? 'ok' : entry.result.status};
    const point = points.find(({status}) => !OUT_SIGNS.has(status)) ?? points[0];
    const status = OUT_SIGNS.has(point?.status) ? point.status : point ? 'no figure' : 'not run';
    return {name, point, status};
  });
  const contest = standing.filter(({entry}) => entry).map(({point}) => point);
  if (!top?.sound) return {standing, tied: []};
  const nameOf = ({point}) => standing.find((one) => one.point === point).name;
  const {first, tied, beaten} = outcomeOf(contest, metric, way);
  if (tied.length > 0) {
    const level = [first, ...tied].every(({sound, worst, best}) => sound && worst === best);
    return {standing, tied: [first, ...tied].map(nameOf), level};
  }
  if (beaten.length > 0)
    return {standing, tied, winner: nameOf(first), lead: margin(metric, way, first, beaten[0])};
  const unknown = standing.filter(({status}) => !OUT_SIGNS.has(status)).map(({name}) => name);
  if (unknown.length > 1) return {standing, tied: unknown};
  const limited = standing.some(({status}) => status === 'never_met');
  return {standing, tied, winner: unknown[0], lead: `alone ${limited ? 'meets the limits' : 'fits'}`};
}

const tileLabel = ({winner, tied, level}) =>
  winner ?? (tied.length === 0 ? 'no winner' : level ? 'a tie' : 'cannot tell');
const setAside = ({standing}) => standing.filter(({status}) => status !== 'ok');
const statusWords = ({name, status}) => `${name}: ${status.replaceAll('_', ' ')}`;
const signOf = ({status}) => OUT_SIGNS.get(status) ?? DOUBT_SIGN;

const tileWords = (tile) =>
  [
    tile.winner ? `${tile.winner} wins, ${tile.lead}` : tileLabel(tile),
    tile.tied.length > 0 && ` between ${listed(tile.tied)}`,
  ]
    .filter(Boolean)
    .join('');

/** The lines on a tile, each in ever shorter forms. */
function tileLines(tile) {
  const label = tileLabel(tile);
  const brief = tile.lead
    ?.replace(/^alone.*/, 'alone')
    .replace('at least ', '≥')
    .replace(' times', '×')
    .replace(/ (higher|lower)$/, '');
  const aside = setAside(tile);
  const marked = (words) => aside.map((one) => sentences(signOf(one), words(one))).join('  ');
  return [
    tile.winner
      ? [label, ...[16, 10, 6].map((length) => shortened(label, length))]
      : [label, tile.level ? '=' : tile.tied.length > 0 ? '?' : '–'],
    tile.lead && [tile.lead, brief],
    aside.length > 0 && [marked(statusWords), marked(({name}) => name), aside.map(signOf).join('')],
  ].filter(Boolean);
}

function mapChart(study, tiles, names, {pair, labels, metric, way, held}) {
  const [at, value] = pair.map((key, side) => ({
    title: keyTitle(key),
    ticks: new Map(labels[side].map((label, i) => [i, shortened(label, 24)])),
    min: -0.5,
    max: labels[side].length - 0.5,
  }));
  const styleOf = ({winner, tied}) =>
    winner
      ? {colour: cycled(COLOURS, names.indexOf(winner)), marker: cycled(MARKERS, names.indexOf(winner))}
      : {colour: '#777777', marker: tied.length > 0 ? 'cross' : 'line'};
  const place = (tile) => (tile.winner ? names.indexOf(tile.winner) : names.length);
  const sorted = [...tiles].sort((a, b) => place(a) - place(b));
  const series = [...groupBy(sorted, (tile) => `${place(tile)} ${tileLabel(tile)}`).values()].map(
    (alike) => ({
      label: tileLabel(alike[0]),
      ...styleOf(alike[0]),
      unjoined: true,
      radius: 4,
      points: alike.map((tile) => ({
        at: tile.column,
        value: tile.row + 0.33,
        tile: {
          ...tile,
          lines: tileLines(tile),
          opacity: !tile.winner ? 0.08 : /times|alone/.test(tile.lead) ? 0.38 : 0.18,
        },
      })),
    }),
  );
  const signs = new Set(tiles.flatMap(setAside).map(signOf));
  const members = distinct(tiles.flatMap(({standing}) => standing.flatMap((one) => one.point ?? [])));
  const title = metricTitle(metric);
  return {
    title: `${title}: who wins, and by how much`,
    subtitle: [`${way > 0 ? 'More' : 'Less'} is better`, tunedWords(study), goalsOf(study, members), held]
      .filter(Boolean)
      .join('; '),
    wide: true,
    height: Math.min(110 + 72 * labels[1].length, 4000),
    at,
    value,
    series,
    members,
    caption: sentences(
      `The rivals are ${listed(names)}.`,
      'One wins if its 95% interval is wholly better than every other’s, and its lead is over the next.',
      'Darker tiles are won by 1.5 times or more, or alone.',
      signs.has('†') && '† No setting of a rival met the limits.',
      signs.has('‡') && '‡ A rival does not fit under the ceiling.',
      signs.has(DOUBT_SIGN) && `${DOUBT_SIGN} A rival’s figure is in doubt or missing, and cannot win.`,
    ),
    tip: ({tile}) => [
      pair.map((key, side) => `${key} ${tile.labels[side]}`).join(', '),
      tileWords(tile),
      ...tile.standing.map((one) =>
        one.entry ? `${one.name}: ${resultText(metric, one.entry.result).join(' ')}` : statusWords(one),
      ),
    ],
  };
}

/** All that the map shows, for a keyboard or a screen reader. */
const mapTable = (tiles, names, {pair, metric}) =>
  table(
    [...pair, 'Outcome', ...names],
    tiles.map((tile) => [
      ...tile.labels,
      tileWords(tile),
      ...tile.standing.map(({entry, point, status}) => [
        ...(entry ? resultCell(metric, entry.result) : [status]),
        noteMark(point?.notes ?? []),
      ]),
    ]),
  );

function addMap(section, study, map) {
  const {rivals, keys, metrics} = map;
  const knobs = knobsOf(study);
  const choices = new Map();
  let [pair, metric] = [map.pair, metrics[0]];
  addPanel(section, (redraw) => {
    const choice = (label, options, chosen, choose, texts = options) =>
      dropDown(label, texts, options.indexOf(chosen), (index) => {
        choose(options[index]);
        redraw();
      });
    const controls = [
      choice('Show', metrics, metric, (one) => (metric = one)),
      ...['Across', 'Up'].map((label, side) =>
        choice(label, keys, pair[side], (key) => {
          // Choosing the other axis's key swaps the two.
          const other = pair[key === pair[1 - side] ? side : 1 - side];
          pair = side === 0 ? [key, other] : [other, key];
        }),
      ),
    ];
    let fields = groupedBy(study.points, rivals);
    const names = fields.map(([point]) => describe(point, rivals) || `point ${point.number}`);
    const held = [];
    for (const key of keys.filter((other) => !pair.includes(other))) {
      // A key that the axes settle, as when keys vary together, is not held.
      const sweeping = fields.filter((own) => variesWithin(own, pair, key));
      if (sweeping.length === 0) continue;
      const used = usedLabels(sweeping.flat(), key);
      const options = knobs.includes(key) ? [BEST, ...used] : used;
      const usual = knobs.includes(key) ? BEST : usualOf(used, study.points, key);
      const chosen = options.includes(choices.get(key)) ? choices.get(key) : usual;
      const texts = options.map((one) => (one === BEST ? 'best' : one));
      controls.push(choice(key, options, chosen, (one) => choices.set(key, one), texts));
      held.push(chosen === BEST ? `each at its best ${key}` : `${key} ${chosen}`);
      const isKept = (point) => chosen === BEST || ['', chosen].includes(point.labels.get(key));
      fields = fields.map((own) => (sweeping.includes(own) ? own.filter(isKept) : own));
    }
    const labels = pair.map((key) => {
      const used = usedLabels(study.points, key);
      return isNumeric(study.points, key) ? used.sort((a, b) => quantity(a) - quantity(b)) : used;
    });
    const way = map.way(metric);
    // A point that does not use a key is the same at all its values.
    const at = (points, side, label) =>
      points.filter((point) => ['', label].includes(point.labels.get(pair[side])));
    const tiles = labels[0].flatMap((x, column) => {
      const inColumn = fields.map((own) => at(own, 0, x));
      return labels[1].flatMap((y, row) => {
        const entrants = inColumn.map((own, i) => ({name: names[i], points: at(own, 1, y)}));
        if (entrants.every(({points}) => points.length === 0)) return [];
        return {column, row, labels: [x, y], ...tileOutcome(entrants, metric, way)};
      });
    });
    const view = {pair, labels, metric, way, held: held.join(', ')};
    return {
      controls,
      charts: tiles.length > 0 ? [mapChart(study, tiles, names, view)] : [],
      notes: [folded('The map as a table', mapTable(tiles, names, view))],
    };
  });
}
