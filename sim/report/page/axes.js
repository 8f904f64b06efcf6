// From an axis of a chart's description to a scale of Chart.js.
//
// An axis is {title, log, zero, whole, min, max, ticks, strips, reverse}, all optional. `zero` makes a
// linear axis reach 0, `whole` keeps its ticks to whole numbers, and `ticks` is a Map from values
// to labels. Each of `strips` is a pair of values, between which the chart is shaded.

/** factor × 10^power, written out if `plain`. */
function decadeLabel(power, plain, factor = 1) {
  if (plain) return formatNumber(Number(`${factor}e${power}`));
  const raised = [...String(power)].map((sign) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[sign] ?? '⁻').join('');
  return factor === 1 && power === 0 ? '1' : `${factor === 1 ? '' : `${factor}×`}10${raised}`;
}

function logRange(values) {
  const positive = values.filter((value) => value > 0);
  if (positive.length === 0) return {min: 0.1, max: 1};
  // The lower end leaves room for a marker, which would otherwise look like a zero.
  const low = Math.floor(Math.log10(least(positive)) - 0.05);
  return {min: 10 ** low, max: 10 ** Math.max(Math.ceil(Math.log10(most(positive))), low + 1)};
}

function logTicks({min, max}) {
  const [low, high] = [Math.ceil(Math.log10(min) - 1e-9), Math.floor(Math.log10(max) + 1e-9)];
  const stride = Math.ceil((high - low + 1) / 9);
  const plain = low >= -2 && high <= 4;
  const ticks = [];
  for (let power = high; power >= low; power -= stride) {
    ticks.unshift([10 ** power, decadeLabel(power, plain)]);
    if (high - low > 2 || power === low) continue;
    for (const step of [5, 2]) {
      ticks.unshift([step * 10 ** (power - 1), decadeLabel(power - 1, plain, step)]);
    }
  }
  return new Map(ticks);
}

/** A range from 0 that holds these values, and ends on a round `step` of it. */
function linearRange(values) {
  const [low, high] = [least([0, ...values]), most([0, ...values])];
  const rough = (high - low || 1) / 5;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  return {min: step * Math.floor(low / step), max: step * (Math.ceil(high / step) || 1), step};
}

function linearTicks({min, max, step}) {
  const values = Array.from({length: Math.round((max - min) / step) + 1}, (_, i) => min + i * step);
  return new Map(values.map((value) => [value, formatNumber(value)]));
}

/** All the ticks of an axis are written out, or all have exponents. */
function linearTick(value, index, ticks) {
  const reach = most(ticks.map((tick) => Math.abs(tick.value)));
  return value === 0 || (reach >= 1e-3 && reach < 1e7)
    ? value.toLocaleString('en-US', {maximumSignificantDigits: 6})
    : value.toExponential(5).replace(/\.?0*e\+?/, 'e');
}

/** `values` are all that the axis must show. */
function scaleOf(axis, values) {
  const scale = {
    type: axis.log ? 'logarithmic' : 'linear',
    title: {display: Boolean(axis.title), text: axis.title},
    grid: {color: '#e6e6e6', borderColor: '#888888', tickColor: '#888888', tickLength: 5},
    ticks: {
      maxRotation: 0,
      padding: 4,
      maxTicksLimit: 9,
      precision: axis.whole ? 0 : undefined,
      includeBounds: false,
      callback: linearTick,
    },
    reverse: Boolean(axis.reverse),
  };
  const finite = values.filter(Number.isFinite);
  if (axis.log) {
    Object.assign(scale, logRange(finite));
  } else if (finite.length > 0) {
    Object.assign(scale, {suggestedMin: least(finite), suggestedMax: most(finite)});
    if (axis.zero) Object.assign(scale, {beginAtZero: true, suggestedMax: 1.02 * most(finite)});
  }
  for (const end of ['min', 'max']) scale[end] = axis[end] ?? scale[end];
  const ticks = axis.ticks ?? (axis.log ? logTicks(scale) : undefined);
  if (ticks) {
    scale.afterBuildTicks = (built) => {
      built.ticks = [...ticks.keys()].map((value) => ({value}));
    };
    // On a phone the name of a row takes two lines, or Chart.js would cut its start off.
    function callback(value) {
      const lines = wrapped(ticks.get(value), this.chart.width / 17);
      return lines.length > 1 && !this.isHorizontal() ? lines : ticks.get(value);
    }
    Object.assign(scale.ticks, {autoSkip: false, callback});
  }
  return scale;
}

/** Blanks the labels along the bottom that would run into others. Words stay, then short numbers. */
const UNCROWD = {
  id: 'uncrowd',
  afterLayout({scales: {x}}) {
    if (x.options.ticks.autoSkip) return;
    const rank = ({label}) => (/^[a-z]/.test(label) ? 0 : label.length);
    const taken = [];
    for (const tick of [...x.ticks].sort((a, b) => rank(a) - rank(b))) {
      const [middle, half] = [x.getPixelForValue(tick.value), 3.8 * tick.label.length + 2];
      if (taken.some(([other, reach]) => Math.abs(other - middle) < reach + half)) tick.label = '';
      else taken.push([middle, half]);
    }
  },
};

/** An axis for the values of a swept key, and in `place` where each label lies on it. */
function sweepAxis(key, labels) {
  const sorted = distinct(labels).sort((a, b) => quantity(a) - quantity(b));
  const values = sorted.map(quantity);
  const positive = values.filter((value) => value > 0);
  const gaps = values.slice(1).map((value, i) => value - values[i]);
  const log =
    values[0] >= 0 && most(positive) >= 10 * least(positive) && most(gaps) > 4 * least(gaps);
  // A sweep such as 0, 100, 1000 needs a log axis, so its 0 stands a decade before the rest.
  const place = (label) => quantity(label) || (log ? least(positive) / 10 : 0);
  const [warp, unwarp] = log ? [Math.log, Math.exp] : [Number, Number];
  const [first, last] = [sorted[0], sorted.at(-1)].map((label) => warp(place(label)));
  const span = last - first || 1;
  const ticks = new Map();
  let taken = -Infinity;
  for (const label of sorted) {
    const [number, unit] = label.split(' ');
    const text = unit
      ? number.length > 4
        ? formatSeconds(quantity(label))
        : label
      : formatNumber(Number(number), 4);
    const at = (warp(place(label)) - first) / span;
    const halfWidth = 0.008 * (text.length + 2);
    if (at - halfWidth < taken) continue;
    ticks.set(place(label), text);
    taken = at + halfWidth;
  }
  return {
    title: keyTitle(key),
    log,
    ticks,
    place,
    min: unwarp(first - 0.04 * span),
    max: unwarp(last + 0.04 * span),
  };
}

/** A vertical axis with a row for each label, from the top down. */
function rowAxis(labels) {
  const rows = distinct(labels);
  return {
    ticks: new Map(rows.map((label, row) => [row, shortened(label || 'not used', 36)])),
    place: (label) => rows.indexOf(label),
    min: -0.5,
    max: rows.length - 0.5,
    reverse: true,
  };
}

/** How far the marker of one of several lines stands from the middle of its row. */
const besideOthers = (index, lines) => ((index - (lines - 1) / 2) * 0.7) / lines;

const rowsHeight = (axis, lines) =>
  Math.min(110 + axis.ticks.size * Math.max(34, 10 * lines), 4000);

/** An axis from 0 for these seconds, and in `size` the seconds in its unit. */
function timeAxis(seconds) {
  const {name, size} = timeUnit(most(seconds));
  return {title: `Time (${name})`, zero: true, size};
}
