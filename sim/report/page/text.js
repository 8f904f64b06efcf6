// Elements, and numbers and names as people read them.

/** Strings become text nodes, so no name in the results can turn into markup. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

const quiet = (text) => element('span', {className: 'quiet'}, text);
const remark = (text) => element('p', {className: 'quiet'}, text);
const notice = (text) => element('p', {className: 'notice'}, text);
const folded = (title, content) => element('details', {}, element('summary', {}, title), content);
const sentences = (...parts) => parts.filter(Boolean).join(' ');

/** A labelled drop-down list. `choose` receives the index of the option picked. */
function dropDown(label, options, chosen, choose) {
  const list = element(
    'select',
    {onchange: () => choose(list.selectedIndex)},
    options.map((text) => element('option', {}, text)),
  );
  list.selectedIndex = chosen;
  return element('label', {}, `${label} `, list);
}

function table(header, rows) {
  const row = (tag, cells) =>
    element(
      'tr',
      {},
      cells.map((cell) => element(tag, {}, cell)),
    );
  return element(
    'div',
    {className: 'scroll'},
    element(
      'table',
      {},
      row('th', header),
      rows.map((cells) => row('td', cells)),
    ),
  );
}

const distinct = (values) => [...new Set(values)];
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** A Map from each key to its items, in order of appearance. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function formatNumber(value, digits = 3) {
  if (Number.isNaN(value)) return '–';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '−∞';
  const size = Math.abs(value);
  if (size !== 0 && (size < 0.01 || size >= 1e7)) {
    return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
  }
  const whole = size >= 10 ** digits;
  return value.toLocaleString(
    'en-US',
    whole ? {maximumFractionDigits: 0} : {maximumSignificantDigits: digits},
  );
}

const counted = (count, noun) => `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;

/** It keeps both ends, since long names often differ only at the last. */
const shortened = (text, length) =>
  text.length > length ? `${text.slice(0, length / 2)}…${text.slice(1 - length / 2)}` : text;

/** The text in lines of about `length` letters at most, broken at spaces. */
function wrapped(text, length) {
  const lines = [];
  for (const word of text.split(' ')) {
    const fits = lines.length > 0 && lines.at(-1).length + word.length < length;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines;
}

const SECONDS_IN = new Map([
  ['ns', 1e-9],
  ['us', 1e-6],
  ['ms', 1e-3],
  ['s', 1],
  ['min', 60],
  ['h', 3600],
  ['d', 86400],
  ['y', 365 * 86400],
]);

/** The largest unit of which `seconds` holds a few. */
function timeUnit(seconds) {
  const [name, size] = [...SECONDS_IN].filter((unit) => seconds >= 2 * unit[1]).pop() ?? ['s', 1];
  return {name: name === 'us' ? 'µs' : name, size};
}

function formatSeconds(seconds) {
  const unit = timeUnit(seconds);
  return `${formatNumber(seconds / unit.size)} ${unit.name}`;
}

/** A swept value as a number, in seconds if it is a duration; NaN for any other text. */
function quantity(label) {
  const [, number, unit] = /^(-?[\d.]+(?:e[-+]?\d+)?)(?: (\w+))?$/.exec(label) ?? [];
  return Number(number) * (unit ? SECONDS_IN.get(unit) : 1);
}

const UNITS = new Map([
  ['v', 'V'],
  ['s', 's'],
  ['c', '°C'],
  ['ev', 'eV'],
  ['bits', 'bits'],
]);
/** The key of which `solved` is a value, and its unit, where all points agree. `gather` sets them. */
const solvedFor = {};
const unitOf = (name) =>
  name === 'solved' ? solvedFor.unit : UNITS.get(/_([a-z]+)$/.exec(name)?.[1]);

const METRICS = new Map(JSON.parse(document.getElementById('metrics').textContent));
/** As the program declares it. The tables have some shares of their own, which end in _rate. */
const infoOf = (metric) =>
  METRICS.get(metric.replace(/_\d+_/, '_N_')) ?? {rate: metric.endsWith('_rate'), better: 0};
const isRate = (metric) => infoOf(metric).rate;

/** charge_per_increment_v gives "Charge per increment (V)". A time has no fixed unit. */
function metricTitle(metric, timeUnitName) {
  const unit = unitOf(metric) === 's' ? timeUnitName : unitOf(metric);
  if (metric === 'solved' && solvedFor.key) {
    return `Solved ${solvedFor.key}${unit ? ` (${unit})` : ''}`;
  }
  const words = (unitOf(metric) ? metric.replace(/_[a-z]+$/, '') : metric).replaceAll('_', ' ');
  const after = infoOf(metric).unit === 'per trial' ? ' per trial' : unit ? ` (${unit})` : '';
  const title = words.charAt(0).toUpperCase() + words.slice(1);
  return title.replace(/\b(uber|ecc)\b/i, (word) => word.toUpperCase()) + after;
}

function keyTitle(key) {
  const unit = key === 'device.pe_cycles' ? 'program/erase cycles' : unitOf(key);
  return unit ? `${key} (${unit})` : key;
}

/**
 * 'upper' or 'lower' where a result {value, low, high} of this metric is only a bound. A median
 * that too few trials reached has no value, but has a lower end.
 */
function boundOf(metric, {value, low, high}) {
  if (isRate(metric) && value === 0 && high > 0) return 'upper';
  return !Number.isFinite(value) && Number.isFinite(low) && high === Infinity ? 'lower' : undefined;
}

const shownValue = (point) => ({upper: point.high, lower: point.low})[point.bound] ?? point.value;
const figureOf = (metric, result) => shownValue({...result, bound: boundOf(metric, result)});

/** A result in two parts: its figure, and what qualifies that. */
function resultText(metric, result) {
  if (!result) return ['–', ''];
  const {value, low, high, samples} = result;
  const status = result.status && result.status !== 'ok' ? result.status : '';
  const figure = figureOf(metric, result);
  if (Number.isNaN(figure)) return ['–', status];
  const unit = unitOf(metric) === 's' ? timeUnit(figure) : {size: 1};
  const bare = (number, digits) => formatNumber(number / unit.size, digits);
  const whole = (digits) => [bare(figure, digits), unit.name].filter(Boolean).join(' ');
  const bound = boundOf(metric, result);
  if (bound === 'upper') {
    const among = samples > 0 ? `in ${formatNumber(samples)}` : 'seen';
    return [`< ${whole(2)}`, `none ${among} ${status}`.trim()];
  }
  if (bound === 'lower') return [`> ${whole()}`, `not reached ${status}`.trim()];
  const blurred = (digits) =>
    bare(low, digits) === bare(high, digits) || (value < 1 && formatNumber(value, digits) === '1');
  let digits = 3;
  while (digits < 6 && blurred(digits)) ++digits;
  const hasWidth = digits < 6;
  // A solved value is an estimate however narrow its interval, so that is always given.
  const ranged = hasWidth || (metric === 'solved' && low <= high);
  const interval = ranged ? `[${bare(low, digits)}, ${bare(high, digits)}]` : '';
  return [whole(ranged ? digits : 4), `${interval} ${status}`.trim()];
}

function resultCell(metric, result) {
  const [figure, qualifier] = resultText(metric, result);
  return [element('span', {}, figure), ' ', quiet(qualifier)];
}
