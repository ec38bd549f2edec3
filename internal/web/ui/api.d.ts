// The JSON that the API gives. Times are RFC 3339, and durations are in years.

/** What is forecast for one horizon. A null has its reason in the assessment's notes. */
export interface Forecast {
  ruin: number | null;
  de_vylder?: number | null;
  time_below?: number | null;
  recovery_cost?: number | null;
  capital_needed?: number | null;
  premium_needed?: number | null;
  /** These two arrive a moment after the rest. */
  interval?: Interval | null;
  ruin_averaged?: number | null;
}

export type Interval = [low: number, high: number];

export interface Horizon extends Forecast {
  years: number;
}

export interface Model {
  claims?: string | null;
  claim_mean: number | null;
  rate: number | null;
  premium: number | null;
  loading: number | null;
  surplus: number | null;
  waits?: string;
  interest?: number;
}

/** What the claim law rests on. */
export interface Fit {
  claims: number;
  capped: number;
  set_apart: number;
  below_threshold: number;
  observed_mean?: number;
  mean_error?: number;
  why: string;
  tail?: Tail;
  observed_only?: ObservedOnly;
}

/** The generalised Pareto law of the largest claims. */
export interface Tail {
  threshold: number;
  claims: number;
  shape: number;
  shape_error: number;
  scale: number;
  index?: number;
}

/** Figures that are blind to any claim above the largest seen. Here and in the next two, those not typed are read by their paths. */
export interface ObservedOnly {
  caution: string;
  horizons: { years: number; de_vylder: number | null }[];
}

export interface Periods {
  model: { inflation?: number; inflation_law?: string };
  period_years: number;
  ruin_by_period: (number | null)[];
  target: number;
}

export interface Aggregate {
  quantiles: { probability: number; amount: number | null; tail_mean: number | null }[];
}

export interface Assessment {
  as_of?: string;
  events?: number;
  model: Model;
  target?: number;
  adjustment_coefficient?: number | null;
  lundberg_bound?: number | null;
  cramer_lundberg?: number | null;
  ultimate: Forecast;
  horizons: Horizon[] | null;
  /** Numerical errors by path, such as "horizons.0.ruin". */
  errors?: Record<string, number> | null;
  /** Reasons and remarks by path. That of an infinite figure starts with "infinite: ". */
  notes?: Record<string, string> | null;
  periods?: Periods;
  aggregate?: Aggregate;
  fit?: Fit | null;
  warnings?: string[] | null;
}

export interface Portfolio {
  portfolio: string;
  description?: string;
  clock: string | null;
  events: number;
  surplus: string;
  observed: { lowest: string; spells: number; time_below: number; recovery_cost: number };
  assessment: Assessment | null;
  firing: number;
  pending: number;
  updated_at: string;
  failure?: string;
}

export interface Path {
  points: { time: string; surplus: number }[];
  thinned: boolean;
}

/** One entry in the history of assessments. */
export interface PastAssessment {
  as_of: string;
  ultimate: number | null;
  interval?: Interval | null;
  error?: number | null;
  horizons: { years: number; ruin: number | null; interval?: Interval | null; error?: number | null }[] | null;
}

type Values = (number | null)[] | null;

/** The share of claims above each amount. */
export interface Shares {
  amount: number[];
  share: (number | null)[];
}

export interface Curves {
  as_of: string | null;
  notes?: Record<string, string> | null;
  by_capital: {
    surplus: number[];
    ultimate: { ruin: Values; de_vylder: Values; lundberg: Values } | null;
    horizons: { years: number; ruin: Values; de_vylder: Values }[] | null;
  } | null;
  by_horizon: { years: number[]; ruin: Values; de_vylder: Values; lundberg: number | null } | null;
  fan: { years: number[]; quantiles: { probability: number; surplus: (number | null)[] }[] } | null;
  tail: { observed: Shares | null; fitted: Shares | null } | null;
}

export interface Claim {
  id: string;
  ref?: string | null;
  time: string;
  amount: string;
}

export interface LargestClaims {
  since: string | null;
  claims: Claim[];
}

/** What a rule watches, and the level at which it holds. */
export interface Condition {
  measure: string;
  horizon?: number | null;
  above?: number | null;
  below?: number | null;
}

export interface Rule extends Condition {
  name: string;
  clear?: number | null;
  for?: number | null;
  min_claims?: number;
  severity: string;
}

export interface Alert extends Condition {
  id: string | number;
  rule: string;
  portfolio: string;
  state: "pending" | "firing" | "resolved";
  since: string;
  until: string | null;
  /** The worst value seen; null if infinite. */
  value: number | null;
  severity: string;
  fired_at: string | null;
  history: boolean;
  withdrawn: boolean;
  /** What crossed what, the main cause, and the surplus that meets the target, as of when it fired. */
  summary?: string | null;
  cause?: string | null;
  /** What that surplus achieves, or why there is no figure. */
  remedy?: string | null;
  capital_needed?: number | null;
}

export interface Receiver {
  name: string;
  kind: string;
  healthy: boolean;
  waiting: number;
  waiting_since: string | null;
  failures: number;
  last_error: string | null;
  delivered_at: string | null;
}

export interface WhatIf {
  before: Assessment;
  after: Assessment;
  /** The expected claims ceded and their price, each a year. */
  reinsurance: { ceded: number | null; price: number | null } | null;
  /** How the scenario was read. */
  notes?: Record<string, string> | null;
}

export type Cause = "surplus" | "rate" | "size" | "premium";

/** A change in one ruin probability, split by cause. */
export interface Split {
  before: number | null;
  after: number | null;
  change: number | null;
  parts: Record<Cause, number | null> | null;
  /** About how far numerical error may move a part. */
  error?: number;
}

/** One of the two assessments that a change lies between. */
export interface End {
  id: string | number;
  as_of: string;
  model: Model;
}

export interface Attribution {
  from: End | null;
  to: End | null;
  ultimate: Split | null;
  horizons: (Split & { years: number })[] | null;
  notes?: Record<string, string> | null;
}

export interface Reject {
  id: string | number;
  portfolio: string | null;
  reason: string;
  raw: string;
  received_at: string;
}

export type Cursor = string | number | null;

export interface Change {
  portfolios: string[] | null;
  alerts: boolean;
  rejects: boolean;
}

/** One period's total claims and their forecast quantiles, in the backtest's report. */
export interface Period {
  from: string;
  to: string;
  actual: number;
  median: number;
  q95: number;
  q995: number;
  breach: boolean;
}

/** What the backtest's report holds to draw one portfolio under one settings file. */
export interface Chapter {
  portfolio: Pick<Portfolio, "observed" | "assessment">;
  path: Path;
  alerts: Pick<Alert, "rule" | "fired_at" | "until" | "withdrawn">[];
  series: PastAssessment[];
  rules: Rule[];
  periods: Period[];
}

export interface Access {
  read_token: boolean;
  write_token: boolean;
  signed_in: boolean;
}
