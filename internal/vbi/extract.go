package vbi

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
	"github.com/cvbsgen/cvbsgen/internal/vbi/teletext"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Extractor reads the services whose functions are set. Frames count from 0 at
// the start of the signal, missing ones included.
type Extractor struct {
	// VITC is called once for each frame.
	VITC     func(frame int64, c timecode.Code)
	Caption  func(frame int64, p caption.Pair)
	WSS      func(frame int64, w WSS)
	Teletext func(p *teletext.Packet)

	// Frames is the number of frames that have begun so far.
	Frames int64

	carriage                      carriage
	vitc, captions, wss, teletext *slicer
	began                         standard.Seconds // when the latest frame began
	labelled                      int64            // frames up to the latest with a time code
}

// Check reports a service that a standard does not carry.
func (e *Extractor) Check(std standard.Standard) error {
	wanted := []bool{e.VITC != nil, e.Caption != nil, e.WSS != nil, e.Teletext != nil}
	for i, service := range []string{vitcName, captionsName, wssName, teletextName} {
		if _, err := roomFor(std, service); wanted[i] && err != nil {
			return err
		}
	}
	return nil
}

// Watch reads the data in a field. It must be given every field, in order.
func (e *Extractor) Watch(rx *receiver.Receiver, f *receiver.Field) {
	r, first := rx.Standard.Raster, &f.Lines[0]
	if e.Frames == 0 {
		if e.carriage = carriages[r.Lines]; e.carriage.vitc != nil {
			e.vitc = newVITCSlicer(e.carriage.vitc, r)
		}
		e.captions, e.wss, e.teletext = newCaptionSlicer(r), newWSSSlicer(r), newTeletextSlicer(r)
	}
	// Each frame is counted from the one before, so that an error of speed never adds up.
	began := rx.Time(first) - standard.Seconds(first.Number-1)*first.Period
	passed := int64(math.Round(float64((began - e.began) / r.FrameRate().Period())))
	e.Frames, e.began = max(e.Frames, 1)+max(passed, 0), began
	for i := range f.Lines {
		if l := &f.Lines[i]; !l.Cut {
			e.readLine(l, e.Frames-1)
		}
	}
}

func (e *Extractor) readLine(l *receiver.Line, frame int64) {
	on := func(r *room) bool { return r != nil && r.allowed.Has(l.Number) }
	if e.VITC != nil && e.vitc != nil && on(&e.carriage.vitc.room) && e.labelled <= frame {
		if c, ok := readVITC(e.vitc, l); ok {
			e.VITC(frame, c)
			e.labelled = frame + 1
		}
	}
	if e.Caption != nil && on(e.carriage.captions) {
		if p, ok := readCaption(e.captions, l); ok {
			e.Caption(frame, p)
		}
	}
	if e.WSS != nil && on(e.carriage.wss) {
		if w, ok := readWSS(e.wss, l); ok {
			e.WSS(frame, w)
		}
	}
	if e.Teletext != nil && on(e.carriage.teletext) {
		if p, ok := readTeletext(e.teletext, l); ok {
			e.Teletext(&p)
		}
	}
}
