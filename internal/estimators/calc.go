package estimators

import "github.com/ruinwatch/ruinwatch/internal/estimators/law"

// Model is a book: claims of one law arrive at Rate a year (above zero), against Premium a year (not negative).
type Model struct {
	Claims                 law.Law
	Rate, Premium, Surplus float64
}

// Request says which figures to give. Calc(model, request) (*Assessment, error) answers it.
type Request struct {
	// Horizons are in years.
	Horizons []float64
}
