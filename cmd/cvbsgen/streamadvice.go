package main

import (
	"fmt"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/standard"
)

// inMegahertz writes a frequency as a flag takes it.
func inMegahertz(f standard.Hertz) string { return fmt.Sprintf("%.9gM", float64(f/standard.Megahertz)) }

// radioChannel is the television channel in the I/Q that a radio is to send.
type radioChannel struct {
	rf.Tuning
	sound bool
	// rate is that of the signal, which with --slow is not the radio's.
	rate standard.Rate
	// move is the advice to move the channel, which an --offset completes.
	move string
}

// warnOfFilter says so if the radio's filter cuts the channel.
func (s *stream) warnOfFilter(d *device.Device, c radioChannel) {
	if warning := c.filterWarning(d.Bandwidth * (c.rate.Hertz() / d.Rate.Hertz())); warning != "" {
		s.notef("the filter of %s %s.", d.Name, warning)
	}
}

// filterWarning returns "" if a filter of some width passes the channel, or if the width is not known.
func (c radioChannel) filterWarning(filter standard.Hertz) string {
	if !(filter > 0) {
		return ""
	}
	passes := fmt.Sprintf("passes only ±%v", filter/2)
	if c.System == nil {
		if !slices.ContainsFunc(rf.Systems, func(s *rf.System) bool { return c.wouldLoseSound(s, filter) }) {
			return ""
		}
		return passes + ", which may cut the sound carrier.\nName the system with --rf to have that checked"
	}
	band := c.Occupied(c.sound)
	if band.Within(filter) {
		return ""
	}
	cut := "the vestigial sideband"
	switch {
	case band.High > filter/2 && c.sound:
		cut = "the sound carrier at " + (c.Offset + c.System.Sound.Spacing).String()
	case band.High > filter/2:
		cut = "the top of the picture's band"
	}
	remedy := fmt.Sprintf("No --offset can cure that, as system %v is %v wide; it needs a wider filter",
		c.System, band.Width())
	if offset, ok := c.System.OffsetWithin(min(filter, c.rate.Hertz()), c.sound); ok {
		remedy = fmt.Sprintf("%s --offset %s", c.move, inMegahertz(offset))
	}
	return fmt.Sprintf("%s, which cuts %s.\n%s", passes, cut, remedy)
}

// wouldLoseSound reports whether the I/Q has room for a system's sound carrier, and the filter has not.
func (c radioChannel) wouldLoseSound(s *rf.System, filter standard.Hertz) bool {
	top := rf.Tuning{System: s, Offset: c.Offset}.Occupied(true).High
	return filter/2 < top && top <= c.rate.Hertz()/2
}

// withLowerRate adds a rate to the remedy for a slow link, if the signal can be sent at it.
func (a *onAir) withLowerRate(e *device.PaceError) error {
	if e.Sustainable == 0 || !a.allows(standard.NewRate(int64(e.Sustainable), 1)) {
		return e
	}
	return fmt.Errorf("%w, or use --%s %s", e, a.rateFlag, inMegahertz(e.Sustainable))
}
