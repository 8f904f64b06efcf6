// The page, section by section.

function showReport(runs) {
  const study = gather(runs);
  const contents = element('nav', {});
  document.body.append(element('h1', {}, document.title), contents);
  const section = (id, title) => {
    contents.append(element('a', {href: `#${id}`}, title));
    return document.body.appendChild(element('section', {id}, element('h2', {}, title)));
  };
  addSetUp(section('setup', 'What was simulated'), study);
  addHeadline(section('headline', 'Headline figures'), study);
  const tradeOff = tradeOffOf(study);
  if (tradeOff) addTradeOff(section('trade-off', 'The trade-off'), study, tradeOff);
  const {numeric, named} = axesOf(study);
  const metrics = distinct([...study.headline, ...study.metrics]);
  if (named.length > 0) {
    addMetrics(
      section('sides', 'Side by side'),
      study,
      numeric.length > 0 ? study.headline : metrics,
      named,
      4,
    );
  }
  if (numeric.length > 0) {
    addMetrics(section('sweep', 'Across the sweep'), study, metrics, [...numeric, ...named], 8);
  }
  addDetail(section('detail', 'Point by point'), study);
  const traced = study.points.filter((point) => point.run.tables.trace?.rows[point.number]);
  if (traced.length > 0) addTrace(section('trace', 'A counter at work'), study, traced);
}

showReport(JSON.parse(document.getElementById('runs').textContent));
