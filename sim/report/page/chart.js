// From a chart's description to a configuration of Chart.js.
//
// A description is {title, subtitle, at, value, series, sideways, tip}. `at` and `value`
// are axes; `value` is the vertical one unless the chart lies `sideways`. `tip(point)` gives a
// tooltip's lines. A series is {label, colour, dash, marker, radius, boundRadius, width, fill,
// unjoined, band, whiskers, rules, points}, and without a label stays out of the legend. Those
// of one label share an entry there. With `rules`, each point is a line across the chart.
//
// A point is {at, value, low, high, bound, hollow, faint, joined, along}. An upper or lower `bound`
// is drawn as an open triangle at that end of its interval, and breaks the line unless `joined`
// says otherwise. Where `at` is itself measured, `along` is its {value, low, high, bound}.
// A point of a map stands on a `tile`, which is {column, row, opacity, lines}.

Object.assign(Chart.defaults, {color: '#333333', animation: false, maintainAspectRatio: false});
Chart.defaults.font.family = 'Helvetica, Arial, sans-serif';

/** Okabe and Ito's colours, which colour-blind readers can tell apart; their yellow is too pale. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const MARKERS = ['circle', 'rect', 'rectRot', 'crossRot', 'star'];
const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3]];

/** Along viridis (van der Walt and Smith), without its pale end; `share` runs from 0 to 1. */
function rampColour(share) {
  const stops = [
    [68, 1, 84],
    [59, 82, 139],
    [33, 145, 140],
    [94, 201, 98],
    [189, 223, 38],
  ];
  const at = Math.min(Math.floor(share * 4), 3);
  const mixed = stops[at].map((from, i) => from + (share * 4 - at) * (stops[at + 1][i] - from));
  return `#${mixed.map((part) => Math.round(part).toString(16).padStart(2, '0')).join('')}`;
}

const cycled = (list, index) => list[index % list.length];
const isPlain = (point) => !point.bound && Number.isFinite(point.value);
const hasInterval = (point) => isPlain(point) && point.high >= point.low;
const isBound = (point) => Boolean(point.bound || point.along?.bound);
const isJoined = (point) => point.joined ?? !point.bound;
const hasPlace = (point, {log}) =>
  Number.isFinite(shownValue(point)) && (shownValue(point) > 0 || !log);
const inkOf = (series, point) => (point.faint ? `${series.colour}50` : series.colour);

/** Repeats each point where the next begins, which turns a line and its band into steps. */
function asSteps(points) {
  return points.flatMap((point, i) =>
    i + 1 < points.length ? [point, {...point, at: points[i + 1].at}] : [point],
  );
}

function datasetOf(series, description) {
  const {points, colour} = series;
  const each = (plain, special) =>
    points.some((point) => isBound(point) || point.hollow || point.faint)
      ? (context) => special(points[context.dataIndex] ?? {}) ?? plain
      : plain;
  const level = {upper: 270, lower: 90};
  const turns = description.sideways ? level : {upper: 180, lower: 0};
  return {
    label: series.label,
    data: points.map((point) => {
      const shown = hasPlace(point, description.value) ? shownValue(point) : NaN;
      return description.sideways ? {x: shown, y: point.at} : {x: point.at, y: shown};
    }),
    showLine: !series.unjoined && !series.rules,
    borderColor: colour,
    borderWidth: series.width ?? 1.75,
    borderDash: series.dash ?? [],
    borderJoinStyle: 'round',
    backgroundColor: `${colour}30`,
    fill: series.fill ? 'start' : false,
    segment: !points.every(isJoined)
      ? {
          borderColor: ({p0DataIndex, p1DataIndex}) =>
            isJoined(points[p0DataIndex]) && isJoined(points[p1DataIndex])
              ? undefined
              : 'transparent',
        }
      : undefined,
    pointStyle: each(series.marker ?? 'circle', (point) => {
      if (isBound(point)) return 'triangle';
      // Crosses and stars cannot be drawn hollow.
      return point.hollow && MARKERS.indexOf(series.marker) > 2 ? 'circle' : null;
    }),
    pointRotation: each(0, (point) => turns[point.bound] ?? level[point.along?.bound]),
    pointRadius: each(
      series.marker ? (series.radius ?? 3.5) : 0,
      (point) => (isBound(point) ? (series.boundRadius ?? 5.5) : null),
    ),
    pointBackgroundColor: each(colour, (point) =>
      isBound(point) || point.hollow ? '#ffffff' : inkOf(series, point),
    ),
    pointBorderColor: each(colour, (point) => inkOf(series, point)),
    pointBorderWidth: 1.5,
    pointHoverRadius: 6,
    clip: series.marker ? 8 : 1,
  };
}

/** Each of a tile's lines is a list of ever shorter texts, of which the first that fits is drawn. */
function drawTile({ctx, scales: {x, y}}, {column, row, opacity, lines}, colour) {
  const [left, right] = [-0.5, 0.5].map((side) => x.getPixelForValue(column + side));
  const [top, bottom] = [0.5, -0.5].map((side) => y.getPixelForValue(row + side));
  const tint = Math.round(255 * opacity).toString(16);
  // The white hides the grid, and leaves a gap between tiles.
  for (const [fill, gap] of [
    ['#ffffff', 0],
    [colour + tint, 1],
  ]) {
    ctx.fillStyle = fill;
    ctx.beginPath();
    ctx.rect(left + gap, top + gap, right - left - 2 * gap, bottom - top - 2 * gap);
    ctx.fill();
  }
  Object.assign(ctx, {fillStyle: '#222222', textAlign: 'center', textBaseline: 'middle'});
  const size = right - left < 70 ? 10 : 12;
  lines.forEach((forms, i) => {
    ctx.font = `${i === 0 ? 'bold ' : ''}${size}px Helvetica, Arial, sans-serif`;
    const text = forms.find((form) => ctx.measureText(form).width < right - left - 4);
    if (text) ctx.fillText(text, (left + right) / 2, top + (0.4 + 0.21 * i) * (bottom - top));
  });
}

/** Draws what Chart.js has no element for, under the lines: strips, bands, whiskers and the like. */
function underlay(description) {
  const draw = (chart, series) => {
    const {
      ctx,
      scales: {x, y},
    } = chart;
    const [along, across] = description.sideways ? [y, x] : [x, y];
    const inside = (scale, value) =>
      scale.getPixelForValue(Math.min(Math.max(value, scale.min), scale.max));
    const pixelOf = (at, value) => {
      const pixel = [inside(along, at), inside(across, value)];
      return description.sideways ? pixel.reverse() : pixel;
    };
    const trace = (corners) => {
      ctx.beginPath();
      for (const corner of corners) ctx.lineTo(...pixelOf(...corner));
    };
    Object.assign(ctx, {fillStyle: series.colour, lineWidth: 1, font: '12px Helvetica, Arial'});
    ctx.setLineDash(series.rules ? series.dash : []);
    const stretches = [[]];
    for (const point of series.points) {
      if (point.tile) drawTile(chart, point.tile, series.colour);
      ctx.strokeStyle = inkOf(series, point);
      if (point.hollow && isBound(point)) {
        // A bound is open already, so it needs another sign of doubt.
        const [left, top] = pixelOf(point.at, shownValue(point));
        ctx.fillText('?', left + 7, top - 3);
      }
      // A triangle points one way only, so a second bound is a whisker to the chart's edge.
      if (point.along && (hasInterval(point.along) || (point.bound && point.along.bound))) {
        trace([point.along.low, point.along.high].map((at) => [at, shownValue(point)]));
        ctx.stroke();
      }
      // A band that opened to infinity would hide the chart, so such a point has only a whisker.
      const open = point.high === Infinity;
      hasInterval(point) && !open ? stretches.at(-1).push(point) : stretches.push([]);
      if (!series.rules && !((series.whiskers || open) && hasInterval(point))) continue;
      trace([
        [point.at, point.low ?? -Infinity],
        [point.at, point.high ?? Infinity],
      ]);
      ctx.stroke();
    }
    ctx.fillStyle = `${series.colour}2e`;
    for (const stretch of series.band ? stretches.filter((points) => points.length > 1) : []) {
      trace([
        ...stretch.map((point) => [point.at, point.low]),
        ...stretch.map((point) => [point.at, point.high]).reverse(),
      ]);
      ctx.fill();
    }
  };
  const shade = ({ctx, scales, chartArea: {left, top, width, height}}, strip) => {
    const scale = description.sideways ? scales.x : scales.y;
    const [from, to] = strip.map((value) => scale.getPixelForValue(value)).sort((a, b) => a - b);
    ctx.fillStyle = '#f0f1f2';
    ctx.beginPath();
    if (description.sideways) ctx.rect(from, top, to - from, height);
    else ctx.rect(left, from, width, to - from);
    ctx.fill();
  };
  return {
    id: 'underlay',
    beforeDatasetsDraw(chart) {
      chart.ctx.save();
      for (const strip of description.value.strips ?? []) shade(chart, strip);
      description.series.forEach((series, i) => chart.isDatasetVisible(i) && draw(chart, series));
      chart.ctx.restore();
    },
  };
}

/** A legend's sample of these series around (x, y): a piece of each one's line, and its marker. */
function drawSample(ctx, series, x, y) {
  for (const {colour, dash, marker, unjoined} of series) {
    Object.assign(ctx, {fillStyle: colour, strokeStyle: colour, lineWidth: 2});
    ctx.setLineDash(dash ?? []);
    ctx.beginPath();
    if (!unjoined) for (const end of [-12, 12]) ctx.lineTo(x + end, y);
    ctx.stroke();
    ctx.setLineDash([]);
    Chart.helpers.drawPoint(ctx, {pointStyle: marker, radius: marker ? 4 : 0, borderWidth: 1}, x, y);
  }
}

/** What an axis must show of a point. A lower end far under its value would squeeze a log axis. */
const reachOf = (point, {log}) =>
  !hasInterval(point)
    ? [shownValue(point)]
    : [point.value, point.high, log ? Math.max(point.low, point.value / 10) : point.low];

function chartConfiguration(description) {
  const {series, sideways, subtitle} = description;
  const points = series.flatMap((one) => one.points);
  const at = scaleOf(
    description.at,
    points.flatMap((point) => (point.along ? reachOf(point.along, description.at) : point.at)),
  );
  const value = scaleOf(
    description.value,
    points.flatMap((point) => reachOf(point, description.value)),
  );
  return {
    type: 'scatter',
    data: {datasets: series.map((one) => datasetOf(one, description))},
    plugins: [underlay(description), UNCROWD],
    options: {
      scales: sideways ? {x: value, y: at} : {x: at, y: value},
      layout: {padding: {top: 2, right: 14, bottom: 2, left: 10}},
      interaction: {mode: 'nearest', intersect: false},
      plugins: {
        title: {
          display: true,
          text: ({chart}) => wrapped(description.title, chart.width / 7.8),
          align: 'start',
          font: {size: 14},
          padding: {top: 6, bottom: subtitle ? 0 : 10},
        },
        subtitle: {
          display: Boolean(subtitle),
          align: 'start',
          color: '#5c6368',
          text: ({chart}) => wrapped(subtitle ?? '', chart.width / 6),
          padding: {bottom: 10},
        },
        legend: {display: false},
        tooltip: {
          displayColors: false,
          filter: (item, index) => index < 3,
          callbacks: {
            title: () => '',
            label: ({datasetIndex, dataIndex}) => {
              const {label, points} = series[datasetIndex];
              return [label, ...description.tip(points[dataIndex])].filter(Boolean);
            },
          },
        },
      },
    },
  };
}
