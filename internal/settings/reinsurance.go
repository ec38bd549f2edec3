package settings

import (
	"errors"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"
	"go.yaml.in/yaml/v3"

	"github.com/ruinwatch/ruinwatch/internal/event"
	"github.com/ruinwatch/ruinwatch/internal/reinsurance"
)

const (
	maxReinstatements = 1000
	maxPartDecimals   = 9
)

// readReinsurance replaces the programme that p has.
func (p *Portfolio) readReinsurance(n *yaml.Node) error {
	p.Reinsurance = nil
	return list(n, reinsurance.MaxTreaties, func(item *yaml.Node) error {
		treaty, err := readTreaty(item)
		if err == nil {
			p.Reinsurance, err = p.Reinsurance.With(treaty)
		}
		return err
	})
}

func readTreaty(n *yaml.Node) (t reinsurance.Treaty, err error) {
	kinds, per := 0, ""
	kind := func(kind reinsurance.Kind, read reader) reader {
		return func(n *yaml.Node) error {
			t.Kind, kinds = kind, kinds+1
			return read(n)
		}
	}
	err = mapping(n, keys{
		"layer":      kind(reinsurance.Layer, band(&t.Band)),
		"stop_loss":  kind(reinsurance.StopLoss, band(&t.Band)),
		"share":      kind(reinsurance.Share, fraction(&t.Kept)),
		"commission": fraction(&t.Commission),
		"price":      amount(&t.Price),
		"per":        keyword(&per),
		"from":       instant(&t.From),
		"until":      instant(&t.Until),
		"reinstatements": func(n *yaml.Node) error {
			t.Reinstatements = new(int64(0))
			return count(t.Reinstatements)(n)
		},
	})
	switch t.PerCatastrophe = per == "catastrophe" && t.Kind == reinsurance.Layer; {
	case err != nil:
	case kinds != 1:
		err = errors.New("a treaty needs exactly one of layer, share and stop_loss")
	case t.Kind != reinsurance.Layer && (t.Reinstatements != nil || per != ""):
		err = fmt.Errorf("the %s takes neither reinstatements nor per; only a layer does", t.Name())
	case t.Kind != reinsurance.Share && !t.Commission.IsZero():
		err = fmt.Errorf("the %s takes no commission; only a share does", t.Name())
	case t.Kind == reinsurance.Share && t.Kept.IsZero():
		err = errors.New("share is the part that is kept, so it must be above 0")
	case per != "" && per != "claim" && !t.PerCatastrophe:
		err = fmt.Errorf("the %s is per %.40q; use claim or catastrophe", t.Name(), per)
	case t.Reinstatements != nil && *t.Reinstatements > maxReinstatements:
		err = fmt.Errorf("the %s has more than %d reinstatements; leave them out for no limit", t.Name(), maxReinstatements)
	}
	return t, err
}

func band(target *reinsurance.Band) reader {
	return func(n *yaml.Node) error {
		b, err := reinsurance.ParseBand(strings.ReplaceAll(n.Value, "_", ""))
		if err != nil {
			return err
		}
		if target.Cover, err = event.ParseAmount(b.Cover.String()); err == nil {
			target.Excess, err = event.ParseAmount(b.Excess.String())
		}
		return err
	}
}

func amount(target *decimal.Decimal) reader {
	return func(n *yaml.Node) (err error) {
		if *target, err = event.ParseAmount(strings.ReplaceAll(n.Value, "_", "")); err == nil && target.IsNegative() {
			return errors.New("it must not be below zero")
		}
		return err
	}
}

func fraction(target *decimal.Decimal) reader {
	return func(n *yaml.Node) error {
		if amount(target)(n) != nil || target.GreaterThanOrEqual(decimal.NewFromInt(1)) || target.Exponent() < -maxPartDecimals {
			return fmt.Errorf("%.40q is not a part under 1 with at most %d decimals; write 0.7 for 70%%", n.Value, maxPartDecimals)
		}
		return nil
	}
}

func instant(target *event.Instant) reader {
	return func(n *yaml.Node) (err error) {
		*target, err = event.ParseInstant(n.Value)
		return err
	}
}
