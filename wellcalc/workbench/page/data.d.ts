// What the server sends. wellcalc/api/bench/ and wellcalc/workbench/bench.py make it.

type Pair = [number, number];
type Numbers = (number | null)[];
type Points = { x: Numbers; y: Numbers };
type Arguments = Record<string, unknown>;

type Finding = {
  code: string;
  severity: "note" | "warning" | "error";
  text: string;
  advice: string;
  remedy: Arguments | null;
  marks: string[];
  spans: Numbers[];
};
type Estimate = { key: string; name: string; symbol: string; value: string; unit: string; interval: string };
type Table = { title: string; headings: string[]; numeric: boolean[]; rows: string[][]; more: number };

type State = {
  serial: number;
  name: string;
  text: string;
  digest: string;
  is_saved: boolean;
  was_restored: boolean;
  rival: string | null;
  differences: string;
  undo: string | null;
  redo: string | null;
  error: Finding | null;
  trouble: Finding | null;
  files: string[];
  job: { name: string; task: string; share: number | null } | null;
  failed: { name: string; error: Finding } | null;
  finished: Record<string, { number: number; is_current: boolean }>;
};

type Field = {
  name: string;
  label: string;
  pattern: string;
  unit: string;
  help: string;
  choices: string[];
  examples: string[];
  is_file: boolean;
  is_long: boolean;
};
type Form = {
  key: string;
  kind: string;
  title: string;
  values: Record<string, string>;
  usual: string[];
  removable: boolean;
};
type RecordName = { series: string; name: string; form: string | null };
type Outline = {
  forms: Form[];
  fields: Record<string, Field[]>;
  lists: string[];
  tests: { name: string; records: RecordName[] }[];
  used_files: string[];
};
type Cells = {
  sheets: string[];
  sheet: string;
  rows: { number: number; cells: string[] }[];
  last: number;
  page: number;
};

type Recorded = {
  label: string;
  origin: number | null;
  extent: Pair;
  count: number;
  stages: { name: string; label: string; is_downward: boolean }[];
  start: number | null;
  stop: number | null;
  has_pump: boolean;
  used: Pair | null;
  at_rest: Pair | null;
  struck: string[];
  events: { number: number; x: number; when: string }[];
  event: number | string | null;
  test_form: string;
  findings: Finding[];
};
type Trace = { stage: number; in_view: number; values: Points; before?: Points; struck?: Points; static?: Points };

type MatchedSeries = {
  series: string;
  name: string;
  readings: Points;
  slopes: Numbers;
  residuals: Numbers;
  model: Points;
  model_slopes: Numbers;
  left_out: Points;
};
type Panel = {
  label: string;
  residual_label: string;
  of_discharge: boolean;
  must_show: number[];
  moves_vertically: boolean;
  has_derivative: boolean;
  series: MatchedSeries[];
};
type Dial = {
  key: string;
  mark: string;
  name: string;
  symbol: string;
  unit: string;
  value: number;
  text: string;
  low: number;
  high: number;
  is_logarithmic: boolean;
  is_free: boolean;
  remark: string;
};
type Match = {
  time_label: string;
  since: number;
  seconds: number;
  panels: Panel[];
  axes: string;
  method: string;
  type: string | null;
  types: string[];
  state: string;
  headline: Estimate[];
  dials: Dial[];
  further: { key: string; name: string }[];
  findings: Finding[];
};

type LineTrace = { name: string; readings: Points; used: boolean[]; line: Points };
type Timeline = { x: Numbers; used: boolean[]; times: number[] };
type Line = {
  x: { label: string; is_logarithmic: boolean };
  y: { label: string; is_logarithmic: boolean };
  traces: LineTrace[];
  timeline: Timeline | null;
  estimates: Estimate[];
  window: string;
  tables: Table[];
  findings: Finding[];
};

type Finished = {
  command: string | null;
  findings?: Finding[];
  tables?: Table[];
  picture?: string | null;
  headline?: Estimate[];
  estimates?: Estimate[];
  models?: string[];
  taken?: string;
  file?: string;
};

type Views = {
  outline: Outline;
  sketch: { picture: string; caption: string };
  readiness: { findings: Finding[] };
  uses: { uses: string[] };
  cells: Cells;
  record: Recorded;
  trace: Trace;
  match: Match;
  methods: { methods: { name: string; title: string; window: Record<string, string> }[]; unit: string };
  line: Line;
  question: {
    limits: { name: string; called: string; text: string; unit: string }[];
    available: string;
    has_readings: boolean;
    reads_the_well: boolean;
  };
  finished: Finished;
};

declare const Plotly: { react(element: HTMLElement, traces: object[], layout: object, config: object): void };
