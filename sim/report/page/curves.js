// Distributions and curves of a few chosen points. Each function here takes the picked lines, which
// have one point each, and gives descriptions of charts.

/** The lines that have rows in a result file, without their markers, and with those rows. */
function linesWith(lines, kind, test = () => true) {
  return lines
    .map((line) => ({...line, marker: undefined, rows: rowsOf(line.members[0], kind).filter(test)}))
    .filter(({rows}) => rows.length > 0);
}

const intervalOf = (row) => ({
  low: row.ci_low,
  high: row.ci_high,
  events: row.events,
  samples: row.samples,
});

function histogramCharts(lines, held) {
  const found = linesWith(lines, 'histogram');
  // One scale for all, so that the schemes' windows can be compared.
  const volts = found.flatMap(({rows}) => rows.map((row) => row.voltage_v));
  const at = {title: 'Threshold voltage (V)', min: least(volts) - 0.1, max: most(volts) + 0.1};
  return found.map(({rows, label, members}) => {
    const centres = distinct(rows.map((row) => row.voltage_v)).sort((a, b) => a - b);
    const gaps = centres.slice(1).map((centre, i) => centre - centres[i]);
    const width = gaps.length > 0 ? least(gaps) : 0.01;
    const floor = least(rows.map((row) => row.count).filter((count) => count > 0)) / 2;
    const states = [...groupBy(rows, (row) => row.state)].sort(([a], [b]) => a - b);
    const series = states.map(([state, bins], i) => ({
      label: states.length <= 32 || i % (states.length - 1) === 0 ? `state ${state}` : undefined,
      colour: states.length <= COLOURS.length ? COLOURS[i] : rampColour(i / (states.length - 1)),
      width: 1,
      fill: true,
      // An outline of bars, which comes down to the floor wherever bins are missing.
      points: bins.flatMap((bin, k) =>
        [-1, 1].flatMap((side) => {
          const edge = {
            at: bin.voltage_v + (side * width) / 2,
            value: Math.max(bin.count, floor),
            bin,
          };
          if (Math.abs(bins[k + side]?.voltage_v - bin.voltage_v) < 1.5 * width) return [edge];
          return side < 0 ? [{...edge, value: floor}, edge] : [edge, {...edge, value: floor}];
        }),
      ),
    }));
    return {
      title: 'Threshold voltages by state',
      subtitle: [label, held].filter(Boolean).join(', '),
      series,
      members,
      at,
      caption:
        ['lrm', 'rm'].includes(members[0].setting('scheme.kind')) &&
        'Ranks are read within a word, so states may overlap here without any error.',
      value: {title: `Cells per ${formatNumber(width * 1000)} mV`, log: true, min: floor},
      tip: ({bin}) => [
        `${counted(bin.count, 'cell')} of state ${bin.state} at ${formatNumber(bin.voltage_v, 5)} V`,
      ],
    };
  });
}

/** Each family of numbered metrics against its number. */
function familyCharts(lines, metrics) {
  const chosen = lines.map(({members}) => members[0]);
  return [...familiesOf(metrics, chosen)].map(([family, members]) => {
    const series = lines
      .map((line, i) => ({
        ...line,
        whiskers: true,
        points: members
          .filter((metric) => hasFigure(chosen[i], metric))
          .map((metric) => {
            const result = chosen[i].results.get(metric);
            const marks = {bound: boundOf(metric, result), hollow: result.status !== 'ok'};
            return {...result, ...marks, at: numberOf(metric), metric};
          }),
      }))
      .filter(({points}) => points.length > 0);
    const numbers = members.map((metric) => String(numberOf(metric)));
    return {
      title: metricTitle(family),
      series,
      at: sweepAxis('N', numbers),
      value: valueAxis(
        family,
        series.flatMap(({points}) => points),
      ),
      tip: (point) => resultTip(point.metric, point),
    };
  });
}

function wearCharts(lines) {
  const series = linesWith(lines, 'wear').map((line) => ({
    ...line,
    width: 1.25,
    points: line.rows.map((row) => ({at: row.cell, value: row.charge_v})),
  }));
  const thinned = series.some(({points}) => points.at(-1).at >= points.length);
  return [
    {
      title: 'Wear per cell',
      series,
      at: {
        title: 'Cell',
        whole: true,
        min: 0,
        max: most(series.map(({points}) => points.at(-1).at)),
      },
      value: {title: 'Charge injected per trial (V)', zero: true},
      caption: thinned && 'Of each stretch of cells, the least and the most worn are drawn.',
      tip: ({at, value}) => [`cell ${at}: ${formatNumber(value, 4)} V`],
    },
  ];
}

function survivalCharts(lines) {
  return ['increments', 'time_s'].map((axis) => {
    const found = linesWith(lines, 'survival', (row) => row.axis === axis);
    const reached = found.flatMap(({rows}) => rows.map((row) => row.at));
    const at = axis === 'time_s' ? timeAxis(reached) : {title: 'Increments', zero: true, size: 1};
    // Lives of very different lengths need a log axis, on which a curve starts at the left edge.
    const ends = found.map(({rows}) => rows.at(-1).at).filter((end) => end > 0);
    at.log = most(ends) > 30 * least(ends);
    const start = at.log ? (at.min = logRange(reached.map((value) => value / at.size)).min) : 0;
    return {
      title: `Survival by ${axis === 'time_s' ? 'time' : axis}`,
      at,
      value: {
        title: 'Share of counters still right',
        min: 0,
        max: 1.02,
        ticks: new Map([0, 0.25, 0.5, 0.75, 1].map((share) => [share, String(share)])),
      },
      series: found.map((line) => ({
        ...line,
        band: true,
        points: asSteps(
          line.rows.map((row) => ({
            ...intervalOf(row),
            at: Math.max(row.at / at.size, start),
            value: row.survival,
            row,
          })),
        ),
      })),
      caption: 'Trials that ended without failing count for as long as they ran.',
      tip: (point) => [
        `from ${axis === 'time_s' ? formatSeconds(point.row.at) : counted(point.row.at, 'increment')} on`,
        ...resultTip('survival', point),
        `${counted(point.row.at_risk, 'trial')} at risk`,
      ],
    };
  });
}

function timelineCharts(lines) {
  const found = linesWith(lines, 'timeline');
  const ends = found.flatMap(({rows}) => rows.map((row) => row.increments));
  const lifetimes = found.some(({members}) => members[0].setting('workload.kind') === 'lifetime');
  return distinct(found.flatMap(({rows}) => rows.map((row) => row.metric))).map((metric) => {
    const series = found
      .map((line) => ({
        ...line,
        band: true,
        marker: 'circle',
        radius: 1.5,
        boundRadius: 3,
        points: line.rows
          .filter((row) => row.metric === metric)
          .map((row) => {
            const point = {...intervalOf(row), at: row.increments, value: row.value, row};
            return {...point, bound: boundOf(metric, point)};
          }),
      }))
      .filter(({points}) => points.length > 0);
    return {
      title: `${metricTitle(metric)} through a trial`,
      series,
      at: {title: 'Increments', zero: true, max: most(ends)},
      caption: lifetimes && 'Each stretch rests on the trials that reached it.',
      value: valueAxis(
        metric,
        series.flatMap(({points}) => points),
      ),
      tip: (point) => [
        `${counted(point.at, 'increment')}, ${formatSeconds(point.row.time_s)}`,
        ...resultTip(metric, point),
      ],
    };
  });
}

function latencyCharts(lines) {
  const found = linesWith(lines, 'latency', (row) => row.count > 0 && row.to_s > 0);
  const {name, size} = timeUnit(most(found.map(({rows}) => rows.at(-1).to_s)));
  const series = found.map((line) => {
    const total = line.rows.reduce((sum, row) => sum + row.count, 0);
    let left = total;
    const points = line.rows.flatMap((row) => {
      const before = {at: (row.from_s || row.to_s) / size, value: left / total};
      left -= row.count;
      return [before, {at: row.to_s / size, value: (left || row.count) / total}];
    });
    return {...line, points};
  });
  return [
    {
      title: 'Latency of an increment',
      series,
      at: {title: `Latency (${name})`, log: true},
      value: {title: 'Share that take longer', log: true, max: 1.3},
      tip: ({at, value}) => [`${formatNumber(value)} take over ${formatSeconds(at * size)}`],
    },
  ];
}
