// What was simulated, and the headline figures.

/** Settings as words, each without `section` before its key. */
function settingWords(settings, section) {
  return settings.map(([key, value]) =>
    element('span', {}, quiet(`${key.slice(section.length).replace(/\.model$/, '')} `), value),
  );
}

/** Terms and descriptions for a run's own settings. `differs(key)` marks those never to leave out. */
function runTerms(run, points, differs) {
  const terms = [];
  const add = (term, words) =>
    words.length > 0 && terms.push(element('dt', {}, term), element('dd', {}, words));
  // The rest, a model's constants and what is off, stands in the whole configuration below.
  const telling = (settings) =>
    settings.filter(
      ([key, value]) =>
        differs(key) ||
        (!['none', 'never', 'false'].includes(value) &&
          (!key.startsWith('device.') ||
            /^device\.(\w+|program\.\w+|.*\.(model|noise_v|file))$/.test(key))),
    );
  for (const section of ['scheme', 'controller', 'workload', 'device', 'solve']) {
    const settings = telling(run.settings).filter(([key]) => key.startsWith(`${section}.`));
    add(metricTitle(section), settingWords(settings, `${section}.`));
  }
  const MOST_CASES = 12;
  for (const [name, settings] of run.cases.slice(0, MOST_CASES)) {
    add(
      `Case ${name}`,
      settingWords(
        settings.map(([key, value]) => [key.replace(/^scheme\./, ''), value]),
        '',
      ),
    );
  }
  add(
    'Sweep',
    settingWords(
      run.keys.map((key) => {
        const labels = usedLabels(points, key);
        return [
          key,
          labels.length <= 8
            ? labels.join(', ')
            : `${labels[0]} … ${labels.at(-1)} (${labels.length} values)`,
        ];
      }),
      '',
    ),
  );
  const trials = points
    .filter((point) => point.status !== 'does_not_fit')
    .map((point) => Number(point.trials))
    .filter((count) => count > 0);
  const range = distinct([least(trials), most(trials)])
    .map((count) => formatNumber(count))
    .join(' to ');
  add(
    'Run',
    settingWords(
      [
        ['points', formatNumber(points.length)],
        ...(trials.length > 0 ? [['trials per point', range]] : []),
        ...run.settings.filter(([key]) => key === 'seed' || key === 'estimator'),
        ...(run.version ? [['lrmsim', run.version]] : []),
      ],
      '',
    ),
  );
  return terms;
}

function addSetUp(section, study) {
  const settings = study.runs.map((run) => new Map(run.settings));
  const differs = (key) => distinct(settings.map((one) => one.get(key)).filter(Boolean)).length > 1;
  for (const run of study.runs) {
    if (study.runs.length > 1)
      section.append(element('h3', {}, distinct([run.label, run.name]).join(': ')));
    section.append(
      element(
        'dl',
        {},
        runTerms(
          run,
          study.points.filter((point) => point.run === run),
          differs,
        ),
      ),
    );
    if (!run.yaml) continue;
    section.append(
      element(
        'details',
        {},
        element('summary', {}, 'The whole configuration'),
        element('pre', {}, run.yaml),
      ),
    );
  }
}

/** One notice for each status other than ok, and one for other notes, with the first few. */
function statusNotices(study) {
  const MOST_REASONS = 4;
  const troubled = groupBy(
    study.points.filter((point) => point.status !== 'ok' || point.note),
    (point) => (point.status === 'ok' ? 'With a note' : point.status),
  );
  return [...troubled].map(([status, points]) => {
    const reasons = [...groupBy(points, (point) => point.note ?? '')];
    const items = reasons.slice(0, MOST_REASONS).map(([note, alike]) => {
      const common = study.keys.filter((key) => labelsOf(alike, key).length === 1);
      const which = [describe(alike[0], common), alike.length > 1 && `${alike.length} points`]
        .filter(Boolean)
        .join(', ');
      return element('li', {}, which && quiet(`${which}: `), note);
    });
    if (reasons.length > MOST_REASONS) items.push(element('li', {}, 'points.csv has the rest.'));
    return element(
      'div',
      {className: 'notice'},
      element('b', {}, `${status}: ${points.length} of ${counted(study.points.length, 'point')}`),
      element('ul', {}, items),
    );
  });
}

/** A metric's one figure, or its range over the points. */
function tile(study, metric) {
  const rank = (result) => (Number.isNaN(result.value) ? Infinity : result.value);
  const results = study.points
    .map((point) => point.results.get(metric))
    .filter((result) => result && !Number.isNaN(figureOf(metric, result)))
    .sort((a, b) => rank(a) - rank(b) || figureOf(metric, a) - figureOf(metric, b));
  if (results.length === 0) return undefined;
  const ends = [results[0], results.at(-1)].map((result) => resultText(metric, result));
  // An upper bound may lie above the other points' rates, so it cannot start their range.
  if (boundOf(metric, results[0]) === 'upper') {
    ends[0][0] = boundOf(metric, results.at(-1)) === 'upper' ? ends[1][0] : 'none seen';
  }
  const doubts = [...groupBy(results, (result) => result.status)]
    .filter(([status]) => status !== 'ok')
    .map(([status, alike]) => `, ${alike.length} ${status}`);
  const under = results.length > 1 ? `over ${results.length} points${doubts.join('')}` : ends[0][1];
  return element(
    'div',
    {},
    metricTitle(metric),
    element('b', {}, distinct(ends.map(([figure]) => figure)).join(' to ')),
    quiet(under),
  );
}

function addHeadline(section, study) {
  const {keys, headline, points} = study;
  for (const run of study.runs) {
    if (!points.some((point) => point.run === run && point.stop_reason === 'interrupted')) continue;
    section.append(
      element(
        'p',
        {className: 'notice'},
        `${run.label} was interrupted, so some points have too few trials or none.`,
      ),
    );
  }
  section.append(
    element(
      'div',
      {className: 'tiles'},
      headline.map((metric) => tile(study, metric)),
    ),
    ...statusNotices(study),
  );
  const anyBound = points.some(({results}) =>
    [...results].some(([metric, result]) => boundOf(metric, result) === 'upper'),
  );
  const key = remark(
    'Brackets, bands and whiskers are 95% intervals.' +
      (anyBound
        ? ' Where no event was seen, the bound counts only independent samples: for a counter, ' +
          'whole trials. It can therefore lie far above the rates of worse points. More trials ' +
          'lower it.'
        : ''),
  );
  if (points.length === 1) return section.append(key);
  const FIRST_ROWS = 48;
  const listing = (count) =>
    table(
      ['Point', ...keys, ...headline.map((metric) => metricTitle(metric))],
      points
        .slice(0, count)
        .map((point) => [
          point.number,
          ...keys.map((key) => shortened(point.labels.get(key), 50)),
          ...headline.map((metric) => resultCell(metric, point.results.get(metric))),
        ]),
    );
  const holder = element(
    'div',
    {},
    listing(FIRST_ROWS),
    points.length > FIRST_ROWS &&
      element(
        'button',
        {onclick: () => holder.replaceChildren(listing(points.length))},
        `Show all ${counted(points.length, 'point')}`,
      ),
  );
  section.append(holder, key);
}
