// Who wins, and by how much. Rivals are compared only under the same conditions, in a contest.

/** The keys that name the rivals: runs and cases, or else a scheme's choice, or any that varies. */
function rivalKeys(study) {
  const {named} = axesOf(study);
  const other = named.find(isRival) ?? named[0] ?? leadingAxes(study)[0];
  return named.some(isNamed) ? named.filter(isNamed) : [other].filter(Boolean);
}

/** As betterWay. Of a solved key, it is better to need less or to bear more. */
function wayOf(metric, study) {
  if (metric !== 'solved') return betterWay(metric);
  // Values of different keys cannot be ranked.
  if (distinct(study.points.map((point) => point.setting('solve.key'))).length > 1) return 0;
  return moreHelps(study.points) ? -1 : 1;
}

/**
 * The points that have a figure, best first, as {point, result, sound, worst, best}. The last two
 * are the ends of the interval, signed so that more is better. The order goes by the worse end,
 * since a bound or a wide interval promises no more than that.
 */
function ranking(points, metric, way) {
  const entries = points
    .filter((point) => point.status !== 'does_not_fit' && hasResult(metric, point))
    .map((point) => {
      const result = point.results.get(metric);
      const beyond = {'always met': Infinity, 'never met': -Infinity}[uncrossed(metric, point)];
      const ends = [result.low, result.high].map(
        (end) => beyond ?? way * (Number.isNaN(end) ? result.value : end),
      );
      const sound = result.status === 'ok' || beyond !== undefined;
      return {point, result, sound, worst: least(ends), best: most(ends)};
    });
  return entries.sort((a, b) => b.sound - a.sound || b.worst - a.worst || 0);
}

/** All these points, best first. Those that rank alike keep their order. */
const inOrder = (points, metric, way) =>
  distinct([...ranking(points, metric, way).map(({point}) => point), ...points]);

/**
 * Gives {rivals, knobs, conditions, contests, shown, absent}. A contest has a point for each rival:
 * where the rival's own `knobs` are swept, the one that is best in `lead`, and then in the metrics
 * after it. The contest to be `shown` has the conditions at which the charts hold their keys, and
 * lacks `absent` of the rivals.
 */
function contestsOf(study, [lead, ...tieBreakers]) {
  const {points, keys} = study;
  const way = wayOf(lead, study);
  const ways = tieBreakers.map((metric) => [metric, wayOf(metric, study)]);
  const rivals = rivalKeys(study);
  const free = keys.filter((key) => variesWithin(points, rivals, key));
  const knobs = way !== 0 && rivals.some(isRival) ? knobsOf({keys: free, points}) : [];
  const conditions = free.filter((key) => !knobs.includes(key));
  // A point that does not use a key stands against its rivals at each value of that key.
  const groups = groupedBy(points, conditions);
  const partial = groups.filter(([point]) => conditions.some((key) => !point.labels.get(key)));
  const joins = ([point], [other]) =>
    point !== other &&
    conditions.every((key) => ['', other.labels.get(key)].includes(point.labels.get(key)));
  const contests = groups
    .filter((group) => !partial.includes(group) || !groups.some((other) => joins(group, other)))
    .map((group) => [...group, ...partial.filter((other) => joins(other, group)).flat()])
    .map((all) => {
      const [top] = ranking(all, lead, way);
      return groupedBy(all, rivals).map((own) => {
        // A rival is beaten only if all its settings are.
        const sorted = ways.reduceRight((some, by) => inOrder(some, ...by), own);
        const ranked = ranking(sorted, lead, way);
        return (ranked.find(({best}) => best >= top.worst) ?? ranked[0])?.point ?? own[0];
      });
    });
  const fullest = most(contests.map(({length}) => length));
  let usual = contests.filter(({length}) => length === fullest);
  for (const key of conditions) {
    const label = usualOf(usedLabels(usual.flat(), key), points, key) ?? '';
    usual = usual.filter((contest) => (usedLabels(contest, key)[0] ?? '') === label);
  }
  const absent = groupedBy(points, rivals).length - fullest;
  return {rivals, knobs, conditions, contests, shown: usual[0], absent};
}

/**
 * Gives {first, tied, beaten, unranked}: the best of a contest, those that it is not shown to beat,
 * those that it beats, and those whose figures are worse but in doubt. It wins if none is tied.
 */
function outcomeOf(contest, metric, way) {
  const [first, ...others] = ranking(contest, metric, way);
  const worse = others.filter((other) => first.sound && other.best < first.worst);
  const beaten = worse.filter(({sound}) => sound);
  const tied = others.filter((other) => !worse.includes(other) || beaten.length === 0);
  return {first, tied, beaten, unranked: others.filter((one) => !one.sound && !tied.includes(one))};
}

/** "2.5 times lower". With a bound, it is the least margin that the two intervals allow. */
function margin(metric, way, winner, loser) {
  const pair = [winner, loser].map(({result}) => result);
  const bounded = pair.some((result) => boundOf(metric, result));
  const [won, lost] = bounded ? [winner.worst, loser.best] : pair.map(({value}) => value);
  const ratio = Math.max(won / lost, lost / won);
  if (!(ratio > 1 && ratio < Infinity)) return 'better';
  const rough = (value) => formatNumber(Number(value.toPrecision(2)));
  const size = ratio < 1.5 ? `${rough(100 * Math.abs(won / lost - 1))}%` : `${rough(ratio)} times`;
  return `${bounded ? 'at least ' : ''}${size} ${way > 0 ? 'higher' : 'lower'}`;
}

/** "a, b and c", or "a, b, c and 4 more". */
function listed(names) {
  const all = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names;
  return [all.slice(0, -1).join(', '), all.at(-1)].filter(Boolean).join(' and ');
}

/** A paragraph on one metric. Nothing if fewer than two rivals have it, or if it is a constant. */
function verdict(study, metric, {rivals, contests, shown}) {
  const way = wayOf(metric, study);
  const entrants = (contest) => ranking(contest, metric, way).map(({point}) => point);
  const held = contests.filter((contest) => entrants(contest).length > 1);
  const alike = distinct(held.flatMap(entrants).map((one) => likeness(metric, one))).length === 1;
  if (way === 0 || !held.includes(shown) || (alike && !isRate(metric))) return undefined;
  // A comma within a name would read as one between two names.
  const name = ({point}) =>
    (describe(point, rivals) || `point ${point.number}`).replace(/^.*,.*$/s, '“$&”');
  const names = (entries) =>
    listed(entries.map((one) => name(one) + (one.sound ? '' : ` (${one.result.status})`)));
  const figure = ({point}) => element('span', {className: 'figure'}, sharedFigure(metric, [point]));
  const {first, tied, beaten, unranked} = outcomeOf(shown, metric, way);
  // The values of a number are no rivals, so its best is set against its worst.
  const isCurve = isNumeric(study.points, rivals[0]);
  const loser = isCurve ? beaten.at(-1) : beaten[0];
  const lead = loser && `${margin(metric, way, first, loser)} than ${name(loser)}`;
  const against = (other) => [': ', figure(first), ' against ', figure(other)];
  const close = [first, ...tied];
  const exact = close.every(({sound, worst, best}) => sound && worst === best && isFinite(best));
  const words =
    tied.length === 0
      ? [
          element('b', {}, isCurve ? `best at ${name(first)}` : `${name(first)} wins`),
          `, ${lead}`,
          ...against(loser),
          '.',
        ]
      : [
          element('b', {}, exact ? 'a tie' : 'cannot tell'),
          ` between ${names(close)}`,
          ...(tied.length === 1 ? against(tied[0]) : []),
          lead ? `; ${name(first)} is ${lead}.` : '.',
        ];
  const outcomes = held.map((contest) => outcomeOf(contest, metric, way));
  const tally = [...groupBy(outcomes, (one) => one.tied.length === 0 && name(one.first))].map(
    ([winner, {length}]) => `${winner ? `${winner} is best` : 'no clear winner'} in ${length}`,
  );
  return element(
    'p',
    {className: 'verdict'},
    `${metricTitle(metric)}: `,
    words,
    unranked.length > 0 && ` Not ranked: ${names(unranked)}.`,
    noteMark(notesOn([...close, loser ?? first].map(({point}) => point))),
    held.length > 1 && quiet(` Over ${held.length} conditions: ${tally.join('; ')}.`),
  );
}
