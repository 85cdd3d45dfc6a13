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
	r.Standard, _ = r.best(field)
	// A raster may have no monochrome standard to fall back on.
	if r.Rate.Hertz() < r.Standard.MinRate() {
		r.Standard.QAM, r.Standard.FM = nil, nil
	}
}

func (r *Receiver) isLong(f *Field) bool {
	return len(f.Lines) >= r.Standard.Raster.Lines/len(r.Standard.Raster.Fields)*3/4
}

func (r *Receiver) best(f *Field) (best standard.Standard, bestScore float64) {
	bestScore = -1
	for _, std := range r.candidates {
		if score := r.score(std, f); score > bestScore {
			best, bestScore = std, score
		}
	}
	return best, bestScore
}

// follow changes to another colour system where a frame's first field clearly
// has that and not the present one. Mere loss of colour is for the colour killer.
func (r *Receiver) follow(f *Field) (err error) {
	const clearly, margin = 0.6, 0.2
	if r.Standard.Raster.FieldOf(f.Lines[0].Number) != 0 || !r.isLong(f) {
		return nil
	}
	if r.colour != nil && r.colour.evidence(f) > clearly {
		return nil
	}
	if std, score := r.best(f); score > clearly && score > r.score(r.Standard, f)+margin {
		r.Standard = std
		r.colour, err = newColourLock(std)
	}
	return err
}

// score puts colour first. Set-up decides between standards of one colour
// system, and after that the order of the table.
func (r *Receiver) score(std standard.Standard, f *Field) float64 {
	const monochrome, hint = 0.05, 1e-3
	score := monochrome
	if colour, err := newColourLock(std); err != nil || colour != nil && r.Rate.Hertz() < std.MinRate() {
		return 0
	} else if colour != nil {
		score = colour.evidence(f)
	}
	if std.Levels.Black == 0 || score >= monochrome && r.hasSetUp(f, std) {
		score += hint
	}
	return score
}

// hasSetUp goes by the black level that was given, or else by the picture.
func (r *Receiver) hasSetUp(f *Field, std standard.Standard) bool {
	if r.black != nil {
		return *r.black > float64(std.Levels.Black/std.Levels.White)/2
	}
	return !belowBlack(f, std)
}

// belowBlack reports whether patches of the picture lie at blanking although the
// standard has set-up. A picture with no black in it cannot tell.
func belowBlack(f *Field, std standard.Standard) bool {
	const (
		columns, linesInPatch = 26, 8
		dataLines             = 4 // at the top, where captions and the like have no set-up
		patches               = 3
	)
	r, dark := std.Raster, 0
	lines := slices.DeleteFunc(slices.Clone(f.Lines), func(l Line) bool {
		row, from, to, ok := r.PictureOn(l.Number)
		return !ok || !l.Seen() || row < dataLines*len(r.Fields) || to-from < r.LineRate.Period()/2
	})
	width := (r.PictureEnd() - r.PictureStart) / columns
	for ; len(lines) >= linesInPatch; lines = lines[linesInPatch:] {
		for c := standard.Seconds(0.5); c < columns-1; c++ {
			var level float64
			for i := range linesInPatch {
				x, _ := lines[i].Window(r.PictureStart+c*width, r.PictureStart+(c+1)*width)
				mean, _ := dsp.Moments(x)
				level += mean / linesInPatch
			}
			// PLUGE goes down to half the set-up.
			if level < float64(std.Levels.Black)/5 {
				dark++
			}
		}
	}
	return dark >= patches
}
