// The notes of points. Each text is given once, under a number that marks the figures it concerns.
//
// A note is {number, text, which}, where `which` names its points in words.

const notesOn = (points) =>
  distinct(points.flatMap((point) => point.notes)).sort((a, b) => a.number - b.number);

/** A link to the notes, to follow a figure. Nothing if there are none. */
function noteMark(notes) {
  if (notes.length === 0) return undefined;
  const numbers = notes
    .slice(0, 6)
    .map(({number}) => number)
    .join(', ');
  const more = notes.length > 6 ? ` and ${notes.length - 6} more` : '';
  const text = `${notes.length > 1 ? 'notes' : 'note'} ${numbers}${more}`;
  return element('a', {className: 'mark', href: '#notes'}, text);
}

/**
 * How many points have each status other than ok, and the notes. If there are many, those on the
 * points that are `shown` are the last to be folded away, and before them those on any figure.
 */
function noteNotice({points}, shown) {
  const MOST_UNFOLDED = 6;
  const fitting = points.filter(({status}) => status !== 'does_not_fit');
  const notes = distinct([shown, fitting, points].flatMap(notesOn));
  const statuses = [...groupBy(points, ({status}) => status)]
    .filter(([status]) => status !== 'ok')
    .map(([status, alike]) => `${status}: ${alike.length} of ${counted(points.length, 'point')}.`);
  const stopped = points.filter((point) => point.stop_reason === 'interrupted');
  const summary = sentences(
    ...distinct(stopped.map(({run}) => run.label)).map(
      (label) => `${label} was interrupted, so some points have too few trials or none.`,
    ),
    ...statuses,
  );
  if (!summary && notes.length === 0) return undefined;
  const paragraph = ({number, text, which}) =>
    element('p', {}, element('b', {}, `Note ${number} `), which && quiet(`${which}: `), text);
  const rest = notes.splice(MOST_UNFOLDED).map(paragraph);
  return element(
    'div',
    {className: 'notice', id: 'notes'},
    summary && element('b', {}, summary),
    notes.sort((a, b) => a.number - b.number).map(paragraph),
    rest.length > 0 && folded(counted(rest.length, 'more note'), rest),
  );
}
