package cvbsgen

import (
	"sync"

	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/internal/video/overlay"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

// programme is the source of a signal's pictures, and what is known of its length.
type programme struct {
	source   picture.Source
	playlist *picture.Playlist // nil unless the source is files
	fit      picture.Fit
	loops    bool
	overlay  *overlay.Overlay // nil if nothing is drawn
	truth    *export.Truth    // nil unless the pictures are kept

	// length is in frames from the first that is wanted: [picture.Endless], or 0 if it is not known.
	length int64
	exact  bool  // length is no guess
	hold   int64 // the frames that an endless pattern or still lasts in a file

	asked    int64 // frames; 0 if no length was given
	endField int64 // the first after those
	ended    bool  // the source has, before them
}

// Field implements picture.Source.
func (p *programme) Field(n int64) (picture.Picture, error) {
	shown, err := p.source.Field(n)
	if n < p.endField {
		p.ended = err != nil
	}
	if p.overlay != nil && err == nil {
		shown = p.overlay.Over(shown, n)
	}
	if p.truth != nil && err == nil {
		err = p.truth.Add(n, shown)
	}
	return shown, err
}

// shape returns the shape of the latest picture. A pattern, or what is cropped, fills the screen.
func (p *programme) shape() vbi.Shape {
	if p.playlist == nil || p.fit == picture.Cover || p.fit == picture.Rows {
		return vbi.Shape{}
	}
	return vbi.Shape{Aspect: p.playlist.Aspect(), Stretched: p.fit == picture.Stretch}
}

// limit cuts the programme to a run of so many frames, or 0 for all. It returns the
// frames after which to stop, or 0 to go on until the source ends.
func (p *programme) limit(start, frames int64, r standard.Raster) int64 {
	p.asked, p.endField = frames, (start+frames)*int64(len(r.Fields))
	if p.length != picture.Endless {
		p.length = max(p.length-start, 0)
	}
	if frames > 0 && (frames < p.length || p.length == 0) {
		p.length = frames
	}
	if p.exact && p.length != picture.Endless {
		return p.length
	}
	return frames
}

// standby is the card that stands in for programmes.
type standby func() (picture.Source, error)

// newStandby draws it meanwhile, since there will be no time for that when it is needed.
func newStandby(std standard.Standard) standby {
	card := sync.OnceValues(func() (picture.Source, error) { return pattern.New("testcard:Off air", std) })
	go card() //nolint:errcheck // Field reports that
	return card
}

// Field implements picture.Source.
func (s standby) Field(n int64) (picture.Picture, error) {
	card, err := s()
	if err != nil {
		return nil, err
	}
	return card.Field(n)
}
