package honesty

import "time"

// Verdict is what a check, or all of them together, make of the forecasts.
type Verdict string

// Consistent is given only where a forecast that is materially wrong would probably have been found out.
const (
	Consistent    Verdict = "consistent"
	TooOptimistic Verdict = "too_optimistic"
	TooCautious   Verdict = "too_cautious"
	TooShort      Verdict = "too_short"
)

// Words is the verdict as a reader is shown it.
func (v Verdict) Words() string {
	return map[Verdict]string{
		Consistent: "consistent", TooOptimistic: "too optimistic", TooCautious: "too cautious", TooShort: "too short to judge",
	}[v]
}

// The names of the checks. The last four come once for each horizon. Capital tests the forecast, and the rest the fitted model.
const (
	Breaches95   = "breaches_95"
	Breaches995  = "breaches_995"
	Distribution = "distribution"
	WorstPeriod  = "worst_period"
	Ruin         = "ruin"
	TimeBelow    = "time_below"
	RecoveryCost = "recovery_cost"
	Capital      = "capital"
)

// Report says whether one portfolio's forecasts were honest.
type Report struct {
	// Ruling weighs all the checks together, led by those of the capital.
	Ruling
	// Capital judges the forecast, and Fitted the fitted model.
	Capital CapitalReport `json:"capital"`
	Fitted  Ruling        `json:"fitted"`
	Checks  []Check       `json:"checks"`
	// Periods run from one assessment to the next. Unforecast counts those left out for want of a forecast.
	Periods    []Period  `json:"periods"`
	Unforecast int       `json:"unforecast"`
	Horizons   []Horizon `json:"horizons"`
}

// Ruling is a verdict on several checks, and its reason in plain words.
type Ruling struct {
	Verdict  Verdict `json:"verdict"`
	Sentence string  `json:"sentence"`
}

// CapitalReport says whether the capital that the forecasts stated withstood the falls that followed.
type CapitalReport struct {
	Ruling
	Horizons []CapitalHorizon `json:"horizons"`
}

// CapitalHorizon holds the capital's windows of one length, which may overlap.
type CapitalHorizon struct {
	Years   float64         `json:"years"`
	Windows []CapitalWindow `json:"windows"`
}

// CapitalWindow is the capital stated at From, to be breached with the chance Target, and the fall that followed up to To.
type CapitalWindow struct {
	From    time.Time `json:"from"`
	To      time.Time `json:"to"`
	Target  float64   `json:"target"`
	Capital float64   `json:"capital"`
	// Fall is the most by which claims ran ahead of Premium, the amount a year that the forecast assumed.
	Premium  float64 `json:"premium"`
	Fall     float64 `json:"fall"`
	Breached bool    `json:"breached"`
}

// Check is one comparison of forecasts with what followed.
type Check struct {
	Name string `json:"name"`
	// Title heads a row of a table, and names the horizon if there is one.
	Title        string  `json:"title"`
	HorizonYears float64 `json:"horizon_years,omitempty"`
	// Trials counts the periods or windows compared.
	Trials int `json:"trials"`
	// Predicted and Observed are sums over the trials: breaches, ruins, years, or money × years.
	// For Distribution they are the mean place, which is a half for honest forecasts, and for WorstPeriod
	// that period's 99.5% quantile and its claims. They are nil without trials.
	Predicted *float64 `json:"predicted"`
	Observed  *float64 `json:"observed"`
	// PValue is at most how often honest forecasts would be this far out. It is nil without trials.
	PValue  *float64 `json:"p_value"`
	Verdict Verdict  `json:"verdict"`
	// YearsNeeded is about how much history it would take to judge. It is nil unless the verdict
	// is TooShort, and also where no history would do.
	YearsNeeded *float64 `json:"years_needed"`
	// Sentence gives the figures, the verdict's reason, and why a figure is nil.
	Sentence string `json:"sentence"`
}

// Period is the claims dated after From and up to To, beside the forecast made at From.
type Period struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	// Actual is the total of Count claims, where ExpectedCount were forecast.
	Actual        float64 `json:"actual"`
	Count         int64   `json:"count"`
	ExpectedCount float64 `json:"expected_count"`
	// Mean is nil where the forecast's tail is too heavy to have one.
	Mean   *float64 `json:"mean"`
	Q05    float64  `json:"q05"`
	Median float64  `json:"median"`
	Q95    float64  `json:"q95"`
	Q995   float64  `json:"q995"`
	// Place is the forecast's chance of a smaller total. It is uniform from 0 to 1 for honest forecasts.
	Place     float64 `json:"place"`
	Breach95  bool    `json:"breach_95"`
	Breach995 bool    `json:"breach_995"`
}

// Horizon holds the windows of one length, which do not overlap.
type Horizon struct {
	Years   float64  `json:"years"`
	Windows []Window `json:"windows"`
}

// Window is what was forecast at From, and what had happened by To.
type Window struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	// Surplus is that at From. A window that starts below zero has no predicted ruin.
	Surplus   float64 `json:"surplus"`
	Predicted Outcome `json:"predicted"`
	Observed  Outcome `json:"observed"`
}

// Outcome is a chance of ruin (0 or 1 once observed), years below zero, and a recovery cost in money × years.
// A figure that the assessment did not have is nil.
type Outcome struct {
	Ruin         *float64 `json:"ruin"`
	TimeBelow    *float64 `json:"time_below"`
	RecoveryCost *float64 `json:"recovery_cost"`
}
