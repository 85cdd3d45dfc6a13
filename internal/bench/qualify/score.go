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
	// Bandwidth is the luma bandwidth, in hertz.
	Bandwidth *float64 `json:"bandwidth"`
	// True pixel (x, y) was found at (Left + x·ScaleX, Top + y·ScaleY).
	Left   float64 `json:"left"`
	Top    float64 `json:"top"`
	ScaleX float64 `json:"scale_x"`
	ScaleY float64 `json:"scale_y"`
	// Slant is how much further right the bottom of the picture lay than its top, and the field shifts
	// how much further right and down its odd rows lay than its even rows, all in the decoder's pixels.
	Slant       float64 `json:"slant"`
	FieldShiftX float64 `json:"field_shift_x"`
	FieldShiftY int     `json:"field_shift_y"`
	// Middle is set if the middle pictures were scored, and not the second half.
	Middle bool `json:"middle"`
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

// A picture is recognised by its profiles, which withstand noise, or by its registered rows, which withstand
// a slant. Pictures of noise reach neither limit by chance.
const leastLikeness, mostMisfit = 0.6, 0.5

// mostSkew is the largest slant, or shift between the fields, that is no fault, as a fraction of the width.
// It is well over what a sampling grid explains: 4fsc PAL gains 4 samples a frame, which is 0.4 %.
const mostSkew = 0.01

// mostScored is the number of pictures that are looked at.
const mostScored = 8

// span is the run of a sequence's pictures that is scored.
type span int

const (
	// secondHalf leaves the first half for the decoder to lock in, and the last picture, which may be incomplete.
	secondHalf span = iota
	// middle has as many pictures. It is for a decoder that looks ahead, and finds nothing at the end of the signal.
	middle
)

// of returns the first picture of a sequence of some length, and the one after the last.
func (s span) of(count int) (first, end int) {
	first = count / 2
	length := min(max(count-1-first, 1), mostScored)
	if s == middle {
		first -= length / 2
	}
	return first, first + length
}

// scoring holds the state of scoring one sequence.
type scoring struct {
	*renderer
	limits    limits
	span      span
	frames    int // in the signal
	placement placement
	warp      *warp

	pictures          int // how many the decoder wrote
	still, fromFields bool
	fidelity          fidelity
	colours           colours
	fields            [][]int64
	want, got         *frame // the latest
}

// scoreFile scores the pictures at a path. An error is the decoder's fault.
func (s *scoring) scoreFile(path string) error {
	r, err := openSequence(path)
	if err != nil {
		return err
	}
	s.pictures = r.count
	return errors.Join(s.score(r), r.close())
}

// holdsFields reports whether a sequence has a picture of half the height for each field.
func (s *scoring) holdsFields(r *sequence) bool {
	const tallest = 0.6 // a field with all its blanking is 0.55 of the picture's height
	if !s.interlaced() || 2*r.count <= 3*s.frames {
		return false
	}
	f, err := r.read(0)
	return err == nil && f.planes[0].height < s.y(tallest)
}

func (s *scoring) score(r *sequence) error {
	s.still, s.fromFields = r.still, s.holdsFields(r)
	if s.fromFields {
		r = r.woven()
	}
	first, end := s.span.of(r.count)
	for n := first; n < end; n++ {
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

// locate finds the true picture in the first that is scored. A later one that lies elsewhere is in error.
func (s *scoring) locate(decoded *frame) (err error) {
	truth, luma := s.truth, decoded.planes[0]
	rough, likeness := align(truth.planes[0], luma)
	if s.moving {
		if truth, err = s.truthOf(s.fieldsIn(decoded, rough), rough); err != nil {
			return err
		}
		rough, likeness = align(truth.planes[0], luma)
	}
	exact, misfit := register(truth.planes[0], luma, rough, s.interlaced())
	if likeness < leastLikeness && misfit > mostMisfit {
		s.want, s.got = truth, newWarp(truth, decoded, stretched(truth.planes[0], luma)).apply(decoded)
		return errUnlike
	}
	s.placement, s.warp = exact, newWarp(truth, decoded, exact)
	return nil
}

var errUnlike = errors.New("its picture is nothing like the true one")

func (s *scoring) add(decoded *frame) (err error) {
	s.want, s.got = s.truth, s.warp.apply(decoded)
	if s.moving {
		s.fields = append(s.fields, s.fieldsIn(decoded, s.placement))
		if s.want, err = s.truthOf(s.fields[len(s.fields)-1], s.placement); err != nil {
			return err
		}
	}
	s.fidelity.add(s.want, s.got, s.inside())
	if s.bands[0].pattern == "bars" {
		s.colours.add(s.renderer, s.got)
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
		Left: rounded(p.x.origin, 2), Top: rounded(p.y.origin, 2),
		ScaleX: rounded(p.x.pitch, 4), ScaleY: rounded(p.y.pitch, 4),
		Slant: rounded(s.slant(), 2), FieldShiftX: rounded(p.x.stagger, 2), FieldShiftY: p.fieldDrop,
		Middle: s.span == middle,
	}
	if s.colours.want != nil {
		hue, saturation := s.colours.errors()
		score.HueError, score.SaturationError = new(rounded(hue, 2)), new(rounded(saturation, 2))
	}
	if s.bands[0].pattern == "sweep" {
		cyclesPerPixel := bandwidth(s.want.planes[0], s.got.planes[0], s.inside())
		score.Bandwidth = new(rounded(cyclesPerPixel*float64(s.std.Raster.Grid.Clock.Hertz()), -4))
	}
	return score
}

// slant returns how much further right the bottom of the picture lies than its top.
func (s *scoring) slant() float64 { return s.placement.x.slant * float64(s.y(1)) }

// placementFault names what has been undone for the scores, but is more than a sampling grid explains.
func (s *scoring) placementFault() string {
	p := s.placement
	most, drop := mostSkew*p.x.pitch*float64(s.truth.planes[0].width), max(p.fieldDrop, -p.fieldDrop)
	switch {
	case drop > 2:
		return fmt.Sprintf("one field is %d lines too low", drop/2)
	case drop == 2 && !s.fromFields:
		return "the fields are swapped: each is on the rows of the other"
	case math.Abs(s.slant()) > most:
		return fmt.Sprintf("the picture slants by %.1f pixels", math.Abs(s.slant()))
	case math.Abs(p.x.stagger) > most:
		return fmt.Sprintf("the fields are %.1f pixels apart", math.Abs(p.x.stagger))
	}
	return ""
}

// faults names what is beyond the limits. A low PSNR is mentioned only if nothing explains it.
func (s *scoring) faults() []string {
	var order, level, colour, lost string
	if s.placement.y.pitch == 1 { // scaling blends the fields
		order = sequenceFault(s.fields)
	}
	if s.moving && !s.still && s.pictures < s.frames-framesAtEnds(s.frames) {
		lost = fewPictures(s.pictures, s.frames)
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
	faults := []string{
		cmp.Or(s.placementFault(), order), cmp.Or(level, low(0, "luma")), cmp.Or(colour, low(1, "chroma")), lost,
	}
	return slices.DeleteFunc(faults, func(fault string) bool { return fault == "" })
}

// framesAtEnds returns how many frames a decoder may leave out for want of their neighbours, as a PAL
// frame comb does two at each end. A very short signal cannot spare so many.
func framesAtEnds(frames int) int { return min(max(2*frames/5, spareFrames), 2*spareFrames) }
