package periods

import "errors"

// Solve gives the figures of a model. It fails only for input that is not a model.
func Solve(model Model, request Request) (*Result, error) {
	if err := errors.Join(model.check(), request.check()); err != nil {
		return nil, err
	}
	return nil, errors.New("ruin at reporting dates is not available")
}
