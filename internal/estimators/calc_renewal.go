package estimators

import "errors"

func (a *Assessment) fillRenewal(_ Model, _ Request) error {
	return errors.New("renewal arrivals are not supported")
}

func (a *Assessment) fillByClaim(_ Model, _ Request) error {
	return errors.New("ruin by a number of claims is not supported")
}
