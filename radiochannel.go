package cvbsgen

import (
	"fmt"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// inMegahertz writes a frequency as standard.ParseRate reads it.
func inMegahertz(f standard.Hertz) string { return fmt.Sprintf("%.9gM", float64(f/standard.Megahertz)) }

// radioChannel is the television channel in the I/Q that a radio is to send.
type radioChannel struct {
	rf.Tuning
	sound bool
	// rate is the signal's, which in slow motion is not the radio's.
	rate standard.Rate
	// move is the remedy that moves the channel to another offset.
	move setting.Remedy
}

// checkFilter returns a warning if the radio's filter is known to cut the channel.
func (c radioChannel) checkFilter(d *device.Device) error {
	filter := d.Bandwidth * (c.rate.Hertz() / d.Rate.Hertz())
	if !(filter > 0) {
		return nil
	}
	passes := fmt.Sprintf("the filter of %s passes only ±%v", d.Name, filter/2)
	if c.System == nil {
		if !slices.ContainsFunc(rf.Systems, func(s *rf.System) bool { return c.wouldLoseSound(s, filter) }) {
			return nil
		}
		return setting.CheckFilter.For(fmt.Errorf("%s, which may cut the sound carrier", passes))
	}
	band := c.Occupied(c.sound)
	if band.Within(filter) {
		return nil
	}
	cut := "the vestigial sideband"
	switch {
	case band.High > filter/2 && c.sound:
		cut = "the sound carrier at " + (c.Offset + c.System.Sound.Spacing).String()
	case band.High > filter/2:
		cut = "the top of the picture's band"
	}
	warning := fmt.Errorf("%s, which cuts %s", passes, cut)
	if offset, ok := c.System.OffsetWithin(min(filter, c.rate.Hertz()), c.sound); ok {
		return c.move.For(warning, inMegahertz(offset))
	}
	const hopeless = "%w.\nNo offset can cure that, as system %v is %v wide; it needs a wider filter"
	return fmt.Errorf(hopeless, warning, c.System, band.Width())
}

// wouldLoseSound reports whether the I/Q has room for a system's sound carrier, and the filter has not.
func (c radioChannel) wouldLoseSound(s *rf.System, filter standard.Hertz) bool {
	top := rf.Tuning{System: s, Offset: c.Offset}.Occupied(true).High
	return filter/2 < top && top <= c.rate.Hertz()/2
}
