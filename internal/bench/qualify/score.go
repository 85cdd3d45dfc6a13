package qualify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Score is how near a decoder came. What a scene cannot show is nil.
type Score struct {
	LumaPSNR   float64 `json:"luma_psnr"`
	ChromaPSNR float64 `json:"chroma_psnr"`
	SSIM       float64 `json:"ssim"`
	// HueError is in degrees and SaturationError in percent, both rms.
	HueError        *float64 `json:"hue_error"`
	SaturationError *float64 `json:"saturation_error"`
	// Bandwidth is that of luma, in hertz.
	Bandwidth *float64 `json:"bandwidth"`
	// True pixel (x, y) was found at (Left + x·ScaleX, Top + y·ScaleY).
	Left   float64 `json:"left"`
	Top    float64 `json:"top"`
	ScaleX float64 `json:"scale_x"`
	ScaleY float64 `json:"scale_y"`
}

// limits is where a case fails. A scene that is hard on every decoder has none.
type limits struct {
	psnr                   float64 // of luma and of chroma
	hue, saturation, level float64
}

// A clean signal should come back right; an impaired one, fit to watch.
var (
	cleanLimits = limits{psnr: 20, hue: 5, saturation: 10, level: 4}
	doseLimits  = limits{psnr: 20, hue: 15, saturation: 30, level: 20}
)

// leastLikeness is above what pictures of noise reach by chance.
const leastLikeness = 0.6

// mostScored is the number of pictures that are looked at.
const mostScored = 8

// scoring is the judgement of one reel.
type scoring struct {
	*stage
	limits limits
	placement
	warp *warp

	fidelity  fidelity
	colours   colours
	fields    [][]int64
	swapped   bool
	still     bool
	want, got *frame // the latest
}

// scoreFile returns the number of pictures at a path. An error is the decoder's fault.
func (s *scoring) scoreFile(path string) (pictures int, err error) {
	r, err := openReel(path)
	if err != nil {
		return 0, err
	}
	s.still = r.still
	return r.count, errors.Join(s.score(r), r.close())
}

// score leaves the first half of a reel for the decoder to lock in, and its last
// picture, which may be incomplete.
func (s *scoring) score(r *reel) error {
	first := r.count / 2
	for n := first; n == first || n < min(r.count-1, first+mostScored); n++ {
		decoded, err := r.read(n)
		if err == nil && n == first {
			err = s.locate(decoded)
		}
		if err != nil {
			return err
		}
		if err := s.add(decoded); err != nil {
			return err
		}
	}
	return nil
}

func (s *scoring) locate(decoded *frame) (err error) {
	truth, luma := s.truth, decoded.planes[0]
	var likeness float64
	if s.placement, likeness = align(truth.planes[0], luma); s.moving {
		if truth, err = s.truthOf(s.fieldsIn(decoded, s.placement), s.placement); err != nil {
			return err
		}
		s.placement, likeness = align(truth.planes[0], luma)
	}
	if likeness < leastLikeness {
		s.want, s.got = truth, newWarp(truth, decoded, stretched(truth.planes[0], luma)).apply(decoded)
		return errUnlike
	}
	s.warp = newWarp(truth, decoded, s.placement)
	s.swapped = fieldsSwapped(truth.planes[0], luma, s.placement.y)
	return nil
}

var errUnlike = errors.New("its picture is nothing like the true one")

// stretched lays the whole of one picture on the whole of another.
func stretched(truth, decoded plane) placement {
	return placement{axis{0, float64(decoded.width) / float64(truth.width)}, axis{0, float64(decoded.height) / float64(truth.height)}}
}

func (s *scoring) add(decoded *frame) (err error) {
	if s.want, s.got = s.truth, s.warp.apply(decoded); s.moving {
		s.fields = append(s.fields, s.fieldsIn(decoded, s.placement))
		if s.want, err = s.truthOf(s.fields[len(s.fields)-1], s.placement); err != nil {
			return err
		}
	}
	if s.fidelity.add(s.want, s.got, s.inside()); s.bands[0].pattern == "bars" {
		s.colours.add(s.stage, s.got)
	}
	return nil
}

// rounded keeps a report free of digits that differ from one processor to another.
func rounded(x float64, decimals int) float64 {
	return math.Round(x*math.Pow10(decimals))/math.Pow10(decimals) + 0
}

func (s *scoring) result() *Score {
	f, p := &s.fidelity, s.placement
	score := &Score{
		LumaPSNR: rounded(f.psnr(0), 2), ChromaPSNR: rounded(f.psnr(1), 2), SSIM: rounded(f.similarity/f.windows, 4),
		Left: rounded(p.x.origin, 2), Top: rounded(p.y.origin, 2), ScaleX: rounded(p.x.pitch, 4), ScaleY: rounded(p.y.pitch, 4),
	}
	if hue, saturation := s.colours.errors(); s.colours.want != nil {
		score.HueError, score.SaturationError = new(rounded(hue, 2)), new(rounded(saturation, 2))
	}
	if s.bands[0].pattern == "sweep" {
		score.Bandwidth = new(rounded(bandwidth(s.want.planes[0], s.got.planes[0], s.inside())*float64(s.std.Raster.Grid.Clock.Hertz()), -4))
	}
	return score
}

// faults names what is beyond the limits. A low PSNR is mentioned only if nothing explains it.
func (s *scoring) faults() []string {
	var order, level, colour string
	switch {
	case s.swapped && s.limits != doseLimits:
		order = "the fields are swapped: each is on the rows of the other"
	case s.placement.y.pitch == 1: // scaling blends the fields
		order = sequenceFault(s.fields)
	}
	if s.colours.white != nil {
		level = s.colours.levelFault(s.limits)
	}
	if s.colours.want != nil {
		colour = s.colours.fault(s.limits)
	}
	low := func(kind int, name string) string {
		if psnr := s.fidelity.psnr(kind); psnr < s.limits.psnr {
			return fmt.Sprintf("%s PSNR is %.1f dB", name, psnr)
		}
		return ""
	}
	return slices.DeleteFunc([]string{order, cmp.Or(level, low(0, "luma")), cmp.Or(colour, low(1, "chroma"))}, func(fault string) bool { return fault == "" })
}
