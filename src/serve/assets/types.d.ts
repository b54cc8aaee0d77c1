// What the server sends and takes. It is private to this page, and may change with any release.

interface State {
  revision: number;
  warning: string | null;
  progress: Progress | null;
  start?: Start;
  ward?: Ward;
  contest?: Contest;
}

interface Start {
  examples: { example: string; about: string }[];
  date: string;
}

interface Progress {
  title: string;
  seconds: number;
  budget: number | null;
  samples: Sample[];
  /** How often the search has had something new to show. */
  glimpses: number;
  is_stopping: boolean;
}

interface Sample {
  seconds: number;
  cost: number | null;
  bound: number | null;
}

interface Ward {
  title: string | null;
  period: string;
  file: string;
  copy_name: string;
  has_file: boolean;
  saves_in_place: boolean;
  is_saved: boolean;
  can_undo: boolean;
  can_redo: boolean;
  /** Whether the board shows the solver's proposal rather than the roster. */
  is_proposal: boolean;
  news: string[];
  notes: string[];
  slips: Slip[];
  tables: Table[];
  board: Board;
  answer?: Answer;
}

interface Board {
  days: Day[];
  /** So many of the days lie before the period. */
  history: number;
  people: { name: string; about: string }[];
  cells: Shown[][];
  /** These three are absent while the ward has mistakes. */
  score?: Score;
  blanks?: number;
  signs?: Sign[];
}

interface Day {
  date: string;
  name: string;
  weekday: string;
  number: number;
  is_weekend: boolean;
  holiday?: string | null;
}

interface Shown {
  text: string;
  look: string;
  is_implied?: boolean;
  is_locked?: boolean;
  wish?: string;
  was?: string;
}

interface Sign {
  code: string;
  name: string;
  look: string;
  times?: string;
  /** Whether the solver may choose it. */
  is_duty?: boolean;
}

interface Score {
  total: number;
  costs: [rule: string, cost: number][];
  faults: Fault[];
  total_names: string[];
  totals: { value: number; text: string }[][];
  cover: { label: string; days: [staffed: number, wanted: number][] }[];
}

interface Fault {
  is_hard: boolean;
  cost: number;
  rule: string;
  what: string;
  people: number[];
  /** Days of the period. */
  first: number;
  last: number;
  is_total: boolean;
  /** The row of the cover that it belongs to. */
  cover: number | null;
  links: Link[] | null;
}

/** A cell of the roster, as the server names it. */
interface Cell {
  person: number;
  date: string;
}

/** A cell of the roster, as the page counts it. */
interface Point {
  row: number;
  column: number;
}

/** Its edges belong to it. */
interface Block {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** A cell of a table. */
interface Spot {
  sheet: string;
  row: number;
  field: string;
}

interface Link extends Spot {
  cell?: Cell;
}

interface Slip {
  link: Link;
  message: string;
}

interface Table {
  sheet: string;
  title: string;
  note: string;
  is_list: boolean;
  fields: Field[];
  rows: string[][];
  /** By field, the names that it may hold. */
  offers: string[][];
}

interface Field {
  field: string;
  heading: string;
  remark: string;
  shape: string;
  words: string[];
}

interface SickCall {
  person: number;
  from: string;
  to: string;
}

type Question =
  | { ask: "plan"; cells?: Cell[] | null; best_effort?: boolean }
  | { ask: "mend" }
  | { ask: "stand_ins"; absence: SickCall; chosen: Cell[] }
  | { ask: "repair"; absence: SickCall }
  | { ask: "why_not"; cell: Cell; code: string };

interface Answer {
  question: Question;
  failure?: string;
  total_before: number | null;
  bound?: number | null;
  is_fewest?: boolean;
  obstacle?: { conflicts: Finding[]; remedies: Finding[] };
  vacancies?: Vacancy[];
}

interface Finding {
  what: string;
  links: Link[];
}

interface Vacancy {
  cell: Cell;
  shift: string;
  candidates: Candidate[];
}

interface Candidate {
  cell: Cell;
  now: string;
  cost: number;
  breaks: string[];
}

interface Contest {
  title: string;
  nurses: number;
  weeks: number;
  /** The static one first. */
  runs: Run[];
  bound: number | null;
  table: { methods: string[]; rows: string[][] } | null;
  failure: string | null;
}

interface Run {
  method: string;
  weeks: number;
  board: Board | null;
}
