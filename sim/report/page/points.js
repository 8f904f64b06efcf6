// The points of all runs as one list, and choosing among them.
//
// A run, from run_data.cpp, is {name, folder, version, headline, yaml, settings, cases, keys,
// points, tables}. `settings` are [key, value] pairs and `cases` are [name, settings] pairs. By its
// number, a point is {labels, metrics, status, trials, stop_reason, note}, with a label for each of
// `keys`, and a metric is [name, status, value, low, high, events, samples]. By its kind, a table
// is {header, rows, leftOut}, with lines of CSV by point. A point may have `tuned`, which holds the
// [key, value] pairs that `tune` chose.

/** The key that tells overlaid runs apart. */
const RUN_KEY = 'run';

function nameRuns(runs) {
  // A long name would crowd every legend.
  const brief = runs.every((run) => run.name.length <= 24);
  const choices = [
    (run) => (brief ? run.name : run.folder),
    (run) => run.folder,
    (run) => run.name,
    (run, i) => `${i + 1}: ${run.folder}`,
  ];
  const nameOf = choices.find((choice) => distinct(runs.map(choice)).length === runs.length);
  runs.forEach((run, i) => {
    run.label = nameOf(run, i);
  });
}

/**
 * Gives {runs, keys, points, metrics, headline}. A point's label is '' for a key it does not use,
 * and its `setting(key)` gives the value of any key, swept or not.
 */
function gather(runs) {
  nameRuns(runs);
  const keys = distinct([
    ...(runs.length > 1 ? [RUN_KEY] : []),
    ...runs.flatMap((run) => run.keys),
  ]);
  const points = runs.flatMap((run) => {
    const shared = new Map(run.settings);
    const cases = new Map(run.cases.map(([name, settings]) => [name, new Map(settings)]));
    return Object.entries(run.points).map(([number, point]) => {
      const own = new Map([
        [RUN_KEY, run.label],
        ...run.keys.map((key, i) => [key, point.labels[i]]),
      ]);
      const label = (key) =>
        own.get(key) ?? cases.get(own.get('case'))?.get(key) ?? shared.get(key);
      const results = new Map(
        point.metrics.map(([name, status, ...figures]) => {
          const [value, low, high, events, samples] = figures.map((figure) =>
            Number(figure ?? NaN),
          );
          return [name, {status, value, low, high, events, samples}];
        }),
      );
      return {
        ...point,
        run,
        number,
        results,
        notes: [],
        setting: label,
        status: point.status ?? point.metrics[0][1],
        labels: new Map(keys.map((key) => [key, label(key) ?? ''])),
      };
    });
  });
  const solving = points.filter((point) => point.results.has('solved'));
  const [key, ...otherKeys] = distinct(solving.map((point) => point.setting('solve.key')));
  if (key && otherKeys.length === 0) {
    const isDuration = / [a-z]+$/.test(solving[0].setting('solve.to'));
    Object.assign(solvedFor, {key, unit: isDuration ? 's' : unitOf(key)});
  }
  const metrics = distinct(points.flatMap((point) => [...point.results.keys()]));
  const named = runs.flatMap((run) => run.headline);
  const silent = metrics.filter((metric) => metric === 'silent_error_rate');
  const headline = (named.length > 0 ? named : metrics.slice(0, 4)).flatMap((metric) =>
    metric === 'misread_rate' ? [metric, ...silent] : metric,
  );
  attachNotes(points, keys);
  return {runs, keys, points, metrics, headline: distinct(headline)};
}

/** Gives each point its `notes`, as notes.js describes them. The commonest has the number 1. */
function attachNotes(points, keys) {
  // Findings::add_note joins the notes of a point with these words.
  const given = points.flatMap((point) =>
    distinct(point.note?.split('. Also, ') ?? [])
      .filter(Boolean)
      .map((text) => ({text, point})),
  );
  const byText = [...groupBy(given, ({text}) => text)].sort((a, b) => b[1].length - a[1].length);
  byText.forEach(([text, alike], i) => {
    const noted = alike.map(({point}) => point);
    const common = keys.filter((key) => labelsOf(noted, key).length === 1);
    const count = noted.length > 1 && `${noted.length} of ${points.length} points`;
    const which = [describe(noted[0], common), count].filter(Boolean).join(', ');
    const note = {number: i + 1, text, which};
    for (const point of noted) point.notes.push(note);
  });
}

/** A point's rows of a result file, as objects with numbers where the cells hold numbers. */
function rowsOf(point, kind) {
  const table = point.run.tables[kind];
  const names = table?.header.split(',');
  const parse = (cell) =>
    /^(?!inf$|nan$)[a-z]/.test(cell) ? cell : Number(cell.replace('inf', 'Infinity') || NaN);
  return (table?.rows[point.number]?.trim().split('\n') ?? []).map((line) =>
    Object.fromEntries(line.split(',').map((cell, i) => [names[i], parse(cell)])),
  );
}

const labelsOf = (points, key) => distinct(points.map((point) => point.labels.get(key)));
const usedLabels = (points, key) => labelsOf(points, key).filter(Boolean);
const isNamed = (key) => key === RUN_KEY || key === 'case';

const groupedBy = (points, keys) => [
  ...groupBy(points, (point) => JSON.stringify(keys.map((key) => point.labels.get(key)))).values(),
];
const variesWithin = (points, keys, key) =>
  groupedBy(points, keys).some((own) => usedLabels(own, key).length > 1);

function isNumeric(points, key) {
  return (
    !isNamed(key) && usedLabels(points, key).every((label) => Number.isFinite(quantity(label)))
  );
}

/** "plain, pe_cycles 1000": keys lose their sections unless that would confuse two of them. */
function describe(point, keys) {
  const tail = (key) => key.split('.').pop();
  const short = (key) =>
    [...point.labels.keys()].some((other) => other !== key && tail(other) === tail(key)) ||
    /^(model|kind)$/.test(tail(key))
      ? key.split('.').slice(-2).join('.')
      : tail(key);
  return keys
    .filter((key) => point.labels.get(key))
    .map((key) => `${isNamed(key) ? '' : `${short(key)} `}${point.labels.get(key)}`)
    .join(', ');
}

/** The label at which a key is held at first: the middle number, or else the first name. */
const usualOf = (labels, points, key) =>
  labels[isNumeric(points, key) ? Math.floor(labels.length / 2) : 0];

/** The choice of a line for each value of a key. */
const EACH = Symbol('each');
const MOST_LINES = 28;

/** Splits points into lines by some keys, and holds each other key at one value. */
class Picker {
  /** By default it makes at most `roomFor` lines. */
  constructor(points, keys, roomFor) {
    Object.assign(this, {points, roomFor, choices: new Map()});
    const varying = keys.filter((key) => usedLabels(points, key).length > 1);
    this.keys = [
      ...varying.filter((key) => !isNumeric(points, key)),
      ...varying.filter((key) => isNumeric(points, key)),
    ];
  }

  /** Gives {controls, lines, held, omitted}, leaving the key `axis` free. A line is a styled series. */
  pick(axis, redraw) {
    const controls = [];
    const split = [];
    const held = [];
    let points = this.points;
    const grouped = (keys) =>
      groupBy(points, (point) => JSON.stringify(keys.map((key) => point.labels.get(key))));
    for (const key of this.keys.filter((other) => other !== axis)) {
      // A key that the others settle, as when keys vary together, offers no choice.
      const free = axis ? [axis, ...split] : split;
      if (grouped([...free, key]).size === grouped(free).size) continue;
      const labels = usedLabels(points, key);
      const options = [EACH, ...labels];
      // Holding a key must not hide an overlaid run that has just one value for it.
      const sweeps = (point) => key === RUN_KEY || point.run.keys.includes(key);
      const swept = points.some(sweeps) ? usedLabels(points.filter(sweeps), key) : labels;
      let choice = this.choices.get(key);
      if (!options.includes(choice))
        choice = grouped([...split, key]).size <= this.roomFor ? EACH : usualOf(swept, points, key);
      controls.push(
        dropDown(key, ['all', ...labels], options.indexOf(choice), (index) => {
          this.choices.set(key, options[index]);
          redraw();
        }),
      );
      if (choice !== EACH) {
        points = points.filter(
          (point) => !sweeps(point) || ['', choice].includes(point.labels.get(key)),
        );
      }
      (choice === EACH || usedLabels(points, key).length > 1 ? split : held).push(key);
    }
    const groups = [...grouped(split).values()];
    const lost = labelsOf(this.points, RUN_KEY).filter(
      (run) => !held.includes(RUN_KEY) && !labelsOf(points, RUN_KEY).includes(run),
    );
    const omitted = sentences(
      groups.length > MOST_LINES &&
        `These are the first ${MOST_LINES} of ${groups.length} lines. Hold a key at one value to see others.`,
      lost.length > 0 && `No point of ${lost.join(' or ')} has the values held here.`,
    );
    return {
      controls,
      lines: styledLines(groups.slice(0, MOST_LINES), split),
      held: held
        .filter((key) => usedLabels(points, key).length > 0)
        .map((key) =>
          describe(
            points.find((point) => point.labels.get(key)),
            [key],
          ),
        )
        .join(', '),
      omitted,
    };
  }
}

/** The first key sets a line's colour, and the others its dashes and marker. */
function styledLines(groups, keys) {
  const ranks = (part) => {
    const labels = groups.map(([point]) => describe(point, part));
    return labels.map((label) => distinct(labels).indexOf(label));
  };
  const [major, minor] = [ranks(keys.slice(0, 1)), ranks(keys.slice(1))];
  const byKey = keys.length > 1 && most(major) < COLOURS.length && most(minor) < DASHES.length;
  return groups.map((members, i) => ({
    members,
    label: describe(members[0], keys),
    colour: cycled(COLOURS, byKey ? major[i] : i),
    dash: cycled(DASHES, byKey ? minor[i] : Math.floor(i / COLOURS.length)),
    marker: cycled(MARKERS, byKey ? minor[i] : i),
  }));
}
