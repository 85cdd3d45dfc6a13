package chain

import (
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// CheckRate refuses a rate that cannot carry a standard, with the likeliest remedy.
func CheckRate(std standard.Standard, rate standard.Rate) error {
	err := setting.Invalid(std.CheckRate(rate))
	switch {
	case err == nil:
		return nil
	case std.CheckRate(rate.Times(1e6, 1)) == nil:
		return setting.InMegahertz.For(err, float64(rate.Hertz()))
	case TooFastForCard(std, rate):
		return setting.UseNarrowband.For(err, std.Name)
	case std.CheckRate(std.DefaultRate) != nil: // a moved subcarrier has outgrown it
		return setting.ChangeRate.For(err, "")
	}
	return setting.ChangeRate.For(err, ", or leave it out for "+std.DefaultRate.Hertz().String())
}

// TooFastForCard reports a rate that is a sound card's, and cannot carry a standard.
func TooFastForCard(std standard.Standard, rate standard.Rate) bool {
	return rate.Hertz() <= sound.HighestRate && std.MinRate() > sound.HighestRate
}
