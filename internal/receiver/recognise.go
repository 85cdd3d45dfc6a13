package receiver

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// colourLock finds the colour reference of each line of a field.
type colourLock interface {
	lock(f *Field)
	// evidence returns how well the back porches fit the colour system, from 0
	// for not at all to about 1.
	evidence(f *Field) float64
}

// killerLevel is the fraction of the nominal burst below which there is no colour.
const killerLevel = 0.1

func newColourLock(std standard.Standard) (colourLock, error) {
	switch {
	case std.QAM != nil:
		return newBurstLock(std)
	case std.FM != nil:
		return lineIdent{std}, nil
	case std.Sequential != nil:
		return newRingLock(std), nil
	default:
		return nil, nil
	}
}

// recognise chooses among standards that share the raster that has been found.
func (r *Receiver) recognise() {
	const maxPieces = 4
	field := new(Field)
	for !r.isLong(field) && len(r.ahead) < maxPieces && r.err == nil {
		f := r.read(nil)
		r.ahead = append(r.ahead, f)
		if len(f.Lines) > len(field.Lines) {
			field = f
		}
	}
	best, _ := r.best(field)
	r.adopt(best)
	// Few machines have set-up, so without interlace it has to be seen to be believed.
	if r.black == nil && mayHaveSetUp(r.Standard.Raster) && showsSetUp(field, r.Standard) {
		r.Standard.Levels.Black = setUp * r.Standard.Levels.White
	}
	// A raster may have no monochrome standard to fall back on.
	if r.Rate.Hertz() < r.Standard.MinRate() {
		r.Standard.QAM, r.Standard.FM = nil, nil
	}
}

// adopt changes the standard, and brings the fields that have been read to its levels.
func (r *Receiver) adopt(std standard.Standard, read ...*Field) {
	if from, to := r.Standard.Levels.Sync, std.Levels.Sync; from != to {
		for _, f := range append(read, r.ahead...) {
			for i := range f.Lines {
				dsp.Scale(f.Lines[i].Samples, f.Lines[i].Samples, float32(to/from), 0)
			}
		}
	}
	r.Standard = std
}

func (r *Receiver) isLong(f *Field) bool {
	return len(f.Lines) >= r.Standard.Raster.Lines/len(r.Standard.Raster.Fields)*3/4
}

func (r *Receiver) best(f *Field) (best standard.Standard, bestScore float64) {
	bestScore = -1
	for i, std := range r.candidates {
		score := r.score(std, f)
		if i >= r.usual {
			score = 1.5*score - 0.55 // what no standard has needs better evidence
		}
		if len(f.Lines) <= fewLines && !isCommon(std) {
			score = 0
		}
		if score > bestScore {
			best, bestScore = std, score
		}
	}
	return best, bestScore
}

// isCommon is false for the rarer of two colour systems that a few bursts cannot
// tell apart: NTSC at 4.43 MHz, and PAL at 3.58.
func isCommon(std standard.Standard) bool {
	c := colourOf(std)
	return c.switchLines == 0 || (c.switchLines > 1) == (c.megahertz >= 4)
}

// follow changes to another colour system where a frame's first field clearly
// has that and not the present one. Mere loss of colour is for the colour killer.
func (r *Receiver) follow(f *Field) (err error) {
	const clearly, margin, lines = 0.6, 0.2, 32
	if r.Standard.Raster.FieldOf(f.Lines[0].Number) != 0 || !r.isLong(f) {
		return nil
	}
	glance := &Field{Lines: f.Lines[len(f.Lines)/2:][:min(lines, len(f.Lines)/2)]}
	shows := func(std standard.Standard) bool { return r.evidence(std, glance) > clearly }
	if r.colour != nil && r.colour.evidence(glance) > clearly || !slices.ContainsFunc(r.candidates, shows) {
		return nil
	}
	if std, score := r.best(f); score > clearly && score > r.score(r.Standard, f)+margin {
		r.adopt(std, f)
		r.colour, err = newColourLock(std)
	}
	return err
}

// score puts colour first. Set-up decides between standards of one colour
// system, and after that the order of the table.
func (r *Receiver) score(std standard.Standard, f *Field) float64 {
	const hint = 1e-3
	score := r.evidence(std, f)
	if std.Levels.Black == 0 || score >= monochrome && r.hasSetUp(f, std) {
		score += hint
	}
	return score
}

// monochrome is the evidence that a colour system has to beat.
const monochrome = 0.05

func (r *Receiver) evidence(std standard.Standard, f *Field) float64 {
	switch colour, err := newColourLock(std); {
	case err != nil || colour != nil && r.Rate.Hertz() < std.MinRate():
		return 0
	case colour == nil:
		return monochrome
	default:
		return colour.evidence(f)
	}
}
