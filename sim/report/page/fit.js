// A fit: how far the model misses, its measurements against the model, and its constants.
//
// A fit, from run_data.cpp, is {name, folder, rows, constants, record}. The two tables are the
// cells of fit.csv and constants.csv, header first. `record` is {hold_out, misses, remarks,
// warnings}. A fit by release 1.1 has none, but may have the texts `earlierPage` and `device`.

function recordOf({record, earlierPage, device = ''}) {
  if (record) return record;
  if (!earlierPage) {
    const lack =
      'This folder has no fit.json, so the remarks and warnings of the fit are not known.';
    return {
      misses: [],
      remarks: [],
      warnings: [lack, ...(device.match(/The fit is poor.*/) ?? [])],
    };
  }
  const page = new DOMParser().parseFromString(earlierPage, 'text/html');
  const texts = (nodes) => [...nodes].map((node) => node.textContent);
  return {
    misses: [...(page.querySelector('table')?.rows ?? [])].map(({cells}) => texts(cells)),
    // That release said of loose constants that they rest on their starting values. They do not.
    remarks: texts(page.querySelectorAll('h2:last-of-type ~ p')).filter(
      (text) => !text.startsWith('The data cannot fix these'),
    ),
    warnings: texts(page.querySelectorAll('.notice')),
  };
}

const byHeading = ([header, ...rows]) =>
  rows.map((cells) => new Map(cells.map((cell, i) => [header[i], cell])));

/** A row of fit.csv, with `labels` for the keys before its metric, and all its notes as one. */
function fitRow(cells, keys) {
  const estimate = (...names) => {
    const [value, low, high] = names.map((name) => Number(cells.get(name) ?? NaN));
    return {value, low, high};
  };
  return {
    labels: new Map(keys.map((key) => [key, cells.get(key)])),
    metric: cells.get('metric'),
    note: [...cells]
      .filter(([name, cell]) => name.startsWith('note') && cell)
      .map(([name, cell]) => (name === 'note' ? cell : `${name.slice('note_'.length)} ${cell}`))
      .join(', '),
    heldOut: cells.get('held_out') === 'true',
    measured: estimate('value', 'ci_low', 'ci_high'),
    predicted: estimate('predicted', 'predicted_low', 'predicted_high'),
  };
}

function holdOutRule(rules, rows, keys) {
  const out = rows.filter(({heldOut}) => heldOut);
  if (out.length === 0) return 'No row was held out, so nothing here tests a prediction.';
  const share = `${out.length} of ${counted(rows.length, 'row')}`;
  if (rules) return `Held out of the fit: ${rules.join(', or ')} (${share}).`;
  const fitted = rows.filter(({heldOut}) => !heldOut);
  const only = keys.flatMap((key) => {
    const labels = usedLabels(out, key).filter((label) => !labelsOf(fitted, key).includes(label));
    labels.sort((a, b) => quantity(a) - quantity(b));
    return labels.length > 0 ? `Only they have ${key} ${labels.join(', ')}.` : [];
  });
  return sentences(
    `Held out of the fit: ${share}, by a rule that the folder does not record.`,
    ...only,
  );
}

/** The axis of a family's numbers, such as the states or the thresholds. */
const NUMBER_AXIS = 'N';

/**
 * Lays each row on one line of one chart, and gives the charts as {family, axis, lines}, where
 * `lines` is a Map to the rows of each. Long lines are found first, along the age by choice.
 */
function planFitCharts(rows, keys) {
  const ages = keys.filter((key) => key.endsWith('age'));
  const charts = new Map();
  let left = rows;
  for (const leastPlaces of [3, 2, 1]) {
    for (const axis of distinct([...ages, ...keys, NUMBER_AXIS])) {
      const lineOf = (row) => {
        const member =
          axis !== NUMBER_AXIS && /^.*?_\d+(?=_)/.exec(row.metric)?.[0].replaceAll('_', ' ');
        const others = keys.filter((key) => key !== axis).map((key) => describe(row, [key]));
        // A note that names a series keeps it apart, and one that each row has of its own does not.
        const note = leastPlaces > 1 && row.note;
        return JSON.stringify([familyOf(row.metric) ?? row.metric, member, ...others, note]);
      };
      const placed = left.filter((row) => Number.isFinite(quantity(placeOf(row, axis))));
      const taken = new Set();
      for (const [line, members] of groupBy(placed, lineOf)) {
        if (distinct(members.map((row) => placeOf(row, axis))).length < leastPlaces) continue;
        const [family] = JSON.parse(line);
        const id = `${family} ${axis}`;
        if (!charts.has(id)) charts.set(id, {family, axis, lines: new Map()});
        charts.get(id).lines.set(line, members);
        for (const row of members) taken.add(row);
      }
      left = left.filter((row) => !taken.has(row));
    }
  }
  return [...charts.values()];
}

const placeOf = (row, axis) =>
  axis === NUMBER_AXIS ? (NUMBER_IN_NAME.exec(row.metric)?.[1] ?? '') : row.labels.get(axis);

/** A chart of these [line, rows] pairs. What all the lines share goes under the title. */
function fitChart(family, axis, lines) {
  const parts = lines.map(([line]) => JSON.parse(line).slice(1));
  const words = (own, shared) =>
    own
      .filter((part, k) => part && parts.every((other) => other[k] === part) === shared)
      .join(', ');
  const at = sweepAxis(
    axis,
    lines.flatMap(([, rows]) => rows.map((row) => placeOf(row, axis))),
  );
  const series = lines.flatMap(([, rows], i) => {
    const points = (pointOf) =>
      rows
        .map((row) => ({...pointOf(row), at: at.place(placeOf(row, axis)), row}))
        .sort((a, b) => a.at - b.at);
    const label = words(parts[i], false) || (lines.length > 1 ? 'other rows' : '');
    const style = {label, colour: cycled(COLOURS, i)};
    const round = Math.floor(i / COLOURS.length);
    const dots = points(({metric, measured, heldOut}) => ({
      ...measured,
      bound: boundOf(metric, measured),
      hollow: heldOut,
    }));
    const model = points(({predicted}) => predicted);
    // A line of one place cannot be seen, so a cross on a whisker stands for it.
    const lone = model[0].at === model.at(-1).at && {marker: 'crossRot', whiskers: true};
    return [
      {...style, marker: cycled(MARKERS, round), unjoined: true, whiskers: true, points: dots},
      {...style, dash: cycled(DASHES, round), band: true, points: model, ...lone},
    ];
  });
  return {
    title: `${metricTitle(family)}, measured and predicted`,
    subtitle: words(parts[0], true),
    at,
    value: {
      ...valueAxis(
        family,
        series.flatMap(({points}) => points),
      ),
      zero: false,
      min: undefined,
    },
    series,
    height: 380,
    caption:
      'Markers are measurements. A line or a cross is the model, whose band should hold 95% of them.',
    hollow: 'held out of the fit',
    tip: ({row}) => [
      describe(row, [...row.labels.keys()]),
      ...['measured', 'predicted'].map(
        (part) => `${part}: ${resultText(row.metric, row[part]).join(' ')}`,
      ),
    ],
  };
}

function showFit(fit, suffix) {
  const MOST_FIT_LINES = 16;
  const {hold_out: rules, misses, remarks, warnings} = recordOf(fit);
  const keys = fit.rows[0].slice(0, fit.rows[0].indexOf('metric'));
  const rows = byHeading(fit.rows).map((cells) => fitRow(cells, keys));
  const rule = holdOutRule(rules, rows, keys);
  const constants = byHeading(fit.constants);
  const isFixed = (constant) => constant.get('fixed_by_data') === 'true';
  const loose = constants.filter((one) => !isFixed(one)).map((one) => one.get('key'));
  const section = element(
    'section',
    {id: `fit${suffix}`},
    suffix && element('h2', {}, `The fit in ${fit.folder}`),
    warnings.map(notice),
    element('p', {className: 'verdict'}, rule),
    misses.length > 0 && table(misses[0], misses.slice(1)),
    remarks.map(remark),
    element('h3', {}, 'Constants'),
    table(
      ['Constant', 'Value', 'Fixed by the data'],
      constants.map((one) => [
        one.get('key'),
        [
          element('span', {}, one.get('value')),
          ' ',
          quiet(`[${one.get('ci_low')}, ${one.get('ci_high')}]`),
        ],
        isFixed(one) ? 'yes' : 'no',
      ]),
    ),
    remark(
      sentences(
        'Brackets are 95% intervals.',
        loose.length > 0 &&
          `All were varied, but the data alone do not fix ${loose.length} of them.`,
      ),
    ),
  );
  document.body.append(section);
  const plans = planFitCharts(
    rows.filter(({predicted}) => !Number.isNaN(predicted.value)),
    keys,
  );
  const charts = plans.flatMap(({family, axis, lines}) => {
    const count = Math.ceil(lines.size / MOST_FIT_LINES);
    const parts = groupBy([...lines].entries(), ([i]) => Math.floor((i * count) / lines.size));
    return [...parts.values()].map((part) =>
      fitChart(
        family,
        axis,
        part.map(([, line]) => line),
      ),
    );
  });
  const undrawn = rows.length - plans.flatMap(({lines}) => [...lines.values()].flat()).length;
  const grid = element('div', {});
  section.querySelector('h3').before(grid);
  addPanel(grid, () => ({
    charts: charts.map((chart) => ({...chart, warnings: [rule, ...warnings]})),
    omitted:
      undrawn > 0 &&
      `Only the table of every row has ${counted(undrawn, 'row')} with no prediction, or no number to be drawn against.`,
  }));
  addFold(element('nav', {}), `rows${suffix}`, 'Every row', (body) => {
    const cells = rows.map(({labels, metric, measured, predicted, heldOut, note}) => [
      ...labels.values(),
      metric,
      resultCell(metric, measured),
      resultCell(metric, predicted),
      heldOut ? 'yes' : 'no',
      note,
    ]);
    body.append(table([...keys, 'Metric', 'Measured', 'Predicted', 'Held out', 'Note'], cells));
  });
}
