// One counter's cell voltages over time.

/** The stretches that a reader can pick, as [name, last increment], the default first. */
function traceSpans(rows) {
  const end = rows.at(-1).increment;
  const erase = rows.find((row) => row.event === 'erase' && row.increment > 0)?.increment;
  const shorter = (name, last) => (last < end ? [[name, last]] : []);
  return [
    ...shorter('to just after the first erase', Math.ceil(1.3 * erase)),
    ['all that was recorded', end],
    ...shorter('the first 30 increments', 30),
  ];
}

function traceChart(study, point, rows, byTime) {
  const at = byTime
    ? timeAxis(rows.map((row) => row.time_s))
    : {title: 'Increments', size: 1, whole: true};
  const place = (row) => (byTime ? row.time_s : row.increment) / at.size;
  const end = place(rows.at(-1));
  const samples = rows.filter((row) => row.cell >= 0);
  const cells = [...groupBy(samples, (row) => row.cell)].sort(([a], [b]) => a - b);
  const volts = samples.map((row) => row.voltage_v);
  // A ceiling that the cells stay far under would only squeeze them.
  const ceiling = Number(point.setting('device.program.max_v'));
  const ceilings = ceiling < 2 * most(volts) - least(volts) ? [ceiling] : [];
  const highest = most([...volts, ...ceilings]);
  const room = 0.05 * (highest - least(volts));
  const top = highest + room;
  const marks = (event) =>
    rows
      .filter((row) => row.event === event)
      .map((row) => ({at: place(row), value: row.cell >= 0 ? row.voltage_v : top, row}));
  const series = [
    {
      label: 'misread',
      colour: COLOURS[1],
      marker: 'crossRot',
      radius: 5,
      unjoined: true,
      points: marks('misread'),
    },
    {
      label: 'push',
      colour: '#000000',
      marker: 'circle',
      radius: samples.length > 400 ? 1.2 : 2,
      unjoined: true,
      points: marks('push'),
    },
    {label: 'erase', colour: '#666666', dash: DASHES[1], rules: true, points: marks('erase')},
    {
      label: 'ceiling',
      colour: '#666666',
      dash: DASHES[2],
      points: ceilings.flatMap((value) => [0, end].map((at) => ({at, value}))),
    },
    ...cells.map(([cell, history], i) => ({
      label: i === 0 || i === cells.length - 1 ? `cell ${cell}` : undefined,
      colour: rampColour(i / Math.max(cells.length - 1, 1)),
      width: cells.length > 16 ? 1 : 1.5,
      points: asSteps([
        ...history.map((row) => ({at: place(row), value: row.voltage_v, row})),
        {at: end, value: history.at(-1).voltage_v, row: history.at(-1)},
      ]),
    })),
  ];
  // A code from a file gives its size there, and not in the configuration.
  const cellCount = point.setting('scheme.code') === 'file' ? NaN : Number(point.setting('scheme.n'));
  return {
    title: 'Cell voltages of one counter',
    subtitle: [
      `A line for each of the ${cells.length} cells recorded${cellCount > cells.length ? ` out of ${cellCount}` : ''}`,
      point.setting('scheme.kind') && `scheme ${point.setting('scheme.kind')}`,
      describe(point, study.keys),
    ]
      .filter(Boolean)
      .join(', '),
    members: [point],
    wide: true,
    height: 440,
    series: series.filter(({points}) => points.length > 0),
    at: {...at, min: 0, max: end || 1},
    value: {title: 'Threshold voltage (V)', min: least(volts) - room, max: top + room},
    caption: 'A line holds its last sample, so leakage shows only at the next one.',
    tip: ({row, value}) => [
      !row && `${formatNumber(value, 4)} V`,
      row?.cell >= 0 && `cell ${row.cell}: ${formatNumber(value, 4)} V`,
      row && `increment ${formatNumber(row.increment)}, ${formatSeconds(row.time_s)}`,
    ],
  };
}

function addTrace(section, study, points) {
  section.append(
    element(
      'p',
      {},
      'Each line is one cell. An increment pushes a cell higher, and the ' +
        'count is read back from how the cells stand. Charge can only be added, so the cells climb ' +
        'until one would pass the ceiling. Then the block is erased and the count is written again, ' +
        'as low as it goes. A cross marks a read that did not give the true count.',
    ),
  );
  // It opens on a counter that misreads, but as seldom as any.
  const misreads = points.map((point) => {
    const rows = rowsOf(point, 'trace');
    const last = traceSpans(rows)[0][1];
    const shown = rows.filter((row) => row.increment <= last);
    return shown.filter((row) => row.event === 'misread').length || Infinity;
  });
  const chosen = {point: misreads.indexOf(least(misreads)), span: 0, axis: 0};
  addPanel(section, (redraw) => {
    const point = points[chosen.point];
    const rows = rowsOf(point, 'trace');
    const spans = traceSpans(rows);
    if (!spans[chosen.span]) chosen.span = 0;
    const control = (label, options, name) =>
      options.length < 2
        ? []
        : [
            dropDown(label, options, chosen[name], (index) => {
              chosen[name] = index;
              redraw();
            }),
          ];
    return {
      omitted:
        points.length < study.points.length &&
        `This page has a trace of ${points.length} of ${study.points.length} points. lrmsim trace gives that of any other.`,
      controls: [
        ...control(
          'Point',
          points.map((one) => describe(one, study.keys)),
          'point',
        ),
        ...control(
          'Show',
          spans.map(([name]) => name),
          'span',
        ),
        ...control('Against', ['time', 'increments'], 'axis'),
      ],
      charts: [
        traceChart(
          study,
          point,
          rows.filter((row) => row.increment <= spans[chosen.span][1]),
          chosen.axis === 0,
        ),
      ],
    };
  });
}
