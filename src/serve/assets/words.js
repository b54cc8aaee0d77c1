// Small pieces of wording.

/**
 * @param {number} count
 * @param {string} one
 */
export function counted(count, one, many = `${one}s`) {
  return `${count} ${count === 1 ? one : many}`;
}

/** @param {number} change */
export function signed(change) {
  return change < 0 ? `−${-change}` : `+${change}`;
}

/** @param {string} text With the backticks that the terminal shows. */
export function quoted(text) {
  return text.replace(/`([^`]*)`/g, "“$1”");
}

/** @param {string} text */
export function sentence(text) {
  return quoted(text.charAt(0).toUpperCase() + text.slice(1));
}

/**
 * What a code of the roster means.
 * @param {Board} board
 * @param {string} code
 * @param {string} [look] Of its cell.
 */
export function meaning(board, code, look) {
  if (look === "gone") return "not in post";
  if (code === "-") return "off";
  return board.signs?.find((sign) => sign.code === code)?.name ?? (code || "blank");
}

/**
 * @param {Board} board
 * @param {string} date
 */
export function dayName(board, date) {
  return board.days.find((day) => day.date === date)?.name ?? date;
}

/**
 * Whom and which days a broken rule concerns.
 * @param {Board} board
 * @param {Fault} fault
 */
export function whoAndWhen(board, { people, first, last }) {
  const [from, to] = [first, last].map((day) => board.days[board.history + day]?.name);
  const isPeriod = last - first + 1 >= board.days.length - board.history;
  const when = from === to ? [from] : isPeriod ? [] : [`${from} to ${to}`];
  return [...people.slice(0, 3).map((person) => board.people[person].name), ...when].join(", ");
}
