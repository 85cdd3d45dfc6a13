package chain

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// soundLookAhead is how far the picture runs ahead of the stages, so that its
// sound is there when they ask for it.
const soundLookAhead standard.Seconds = 0.005

// ProgrammeSound is the sound of the videos in a playlist. It is fetched a field
// at a time, as the picture is, which keeps the two in step.
type ProgrammeSound struct {
	// Playlist is the source of the picture, opened with its sound.
	Playlist *picture.Playlist

	samplePeriod, fieldPeriod standard.Seconds
	window                    samples.Window
	started                   bool
	kept                      int64 // the index of the first sample that may be wanted
}

// follow fetches the sound of the field that begins at a sample of the signal.
func (p *ProgrammeSound) follow(sample int64) error {
	if p == nil {
		return nil
	}
	start := standard.Seconds(sample) * p.samplePeriod
	index := func(t standard.Seconds) int64 { return int64(math.Ceil(float64(t)*sound.Rate - 0.1)) }
	if !p.started {
		p.started, p.kept = true, index(start)
	}
	room, at := p.window.Slide(p.kept, index(start+p.fieldPeriod))
	return p.Playlist.Sound(room, standard.Seconds(at)/sound.Rate-start)
}

// ReadAt implements sound.Source.
func (p *ProgrammeSound) ReadAt(dst []float32, first int64) error {
	clear(dst)
	if from := max(first, p.kept); from < min(first+int64(len(dst)), p.window.End()) {
		p.kept = from + int64(copy(dst[from-first:], p.window.From(from)))
	}
	return nil
}
