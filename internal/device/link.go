package device

import (
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// link is what carries samples to a device, and may be too slow for them.
type link struct {
	// usbBytes is the size of a sample on the USB, or 0 if that is not known.
	usbBytes int
	// ample is true if the link is never the limit, as for a sound card.
	ample bool
	// remedy says how to get a better link.
	remedy string
	// rates are the sample rates that the device offers.
	rates []valueRange
}

// PaceError is the error for a device that does not keep time, although its samples are ready for it.
type PaceError struct {
	// Sustainable is a lower rate that the device offers and its link can carry, or 0.
	Sustainable standard.Hertz

	fault, cause, remedy string
}

// Error ends with the remedy, to which a caller may add another.
func (e *PaceError) Error() string {
	return fmt.Sprintf("%s, which breaks the signal: %s.\n%s", e.fault, e.cause, e.remedy)
}

// paceError explains a verdict. It returns nil for a device that keeps time.
func (d *Device) paceError(v verdict) *PaceError {
	rate := d.Rate.Hertz()
	e := &PaceError{remedy: d.link.remedy}
	e.fault = fmt.Sprintf("%s takes samples at %.1f %% of %v", d.Name, 100*v.pace, rate)
	switch {
	case v == verdict{}:
		return nil
	case v.pace == 0:
		e.fault = fmt.Sprintf("%s has paused for %.1f s in all", d.Name, v.paused.Seconds())
		e.cause = "something holds up its link or its driver"
	case v.pace > 1 || d.link.ample:
		e.cause, e.remedy = "it does not run at the rate that it claims", "Try another rate, or another device"
	default:
		e.cause, e.Sustainable = d.link.shortfall(rate, v.pace)
	}
	if v.busy {
		e.cause += ", or this machine is too busy for its short buffers"
		e.remedy = "Close other programs. " + e.remedy
	}
	return e
}

// shortfall describes a link that carries only a part of a rate, and returns a rate that it would carry.
func (l link) shortfall(rate standard.Hertz, part float64) (cause string, sustainable standard.Hertz) {
	const headroom = 0.95
	megahertz := float64(rate / standard.Megahertz)
	cause = "its link or its driver is too slow"
	if needed := megahertz * float64(l.usbBytes); needed > 0 {
		cause = fmt.Sprintf("its USB link carries %.1f MB/s, and %.1f are needed", part*needed, needed)
	}
	limit := math.Floor(headroom*part*megahertz) * float64(standard.Megahertz)
	return cause, standard.Hertz(highestIn(l.rates, limit))
}
