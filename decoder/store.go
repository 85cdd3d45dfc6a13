package decoder

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/separation/wiener"
)

// fieldStore stands between the receiver and the field decoder in the 3-D method. It holds
// each field back until the filter has seen those that follow it.
//
// The filter works within a scene: a run of fields that are coherent, and have no cut
// between them. Its tiles begin and end with the scene, so that nothing crosses a cut.
type fieldStore struct {
	receiver  *receiver.Receiver
	fields    *fieldDecoder
	filter    *wiener.Filter
	coherence coherence
	cuts      cutDetector
	warn      func(error)
	noises    []float64

	// Fields are counted from the start of the signal. Those before done need no more
	// work, and those before reached have been in a tile.
	slots                             [wiener.Fields + 1]slot
	given, done, reached, read, scene int
	told                              bool
}

// slot is a field in the store.
type slot struct {
	field    *receiver.Field
	onGrid   [][]float32 // the composite signal of each scan
	spectrum *wiener.Field
}

// swap exchanges the samples of some scans with the slot's.
func (s *slot) swap(scans []scan) {
	for i := range scans {
		if i == len(s.onGrid) {
			s.onGrid = append(s.onGrid, make([]float32, len(scans[i].composite)))
		}
		s.onGrid[i], scans[i].composite = scans[i].composite, s.onGrid[i]
	}
}

// newFieldStore returns nil, with a warning, for a standard that the filter cannot work on.
func newFieldStore(r *receiver.Receiver, fields *fieldDecoder, jobs int, warn func(error)) *fieldStore {
	std := r.Standard
	var network *wiener.Network
	if geometry, ok := wiener.GeometryOf(std); ok {
		network = wiener.Fitted(geometry)
	}
	if network == nil {
		warn(fmt.Errorf("%s lacks the interlace or the subcarrier that 3-D needs, so it is decoded in 2-D", std.Name))
		return nil
	}
	s := &fieldStore{
		receiver: r, fields: fields, filter: wiener.NewFilter(network, parallel.Jobs(jobs)),
		coherence: coherence{std: std}, warn: warn,
	}
	for i := range s.slots {
		s.slots[i].spectrum = wiener.NewField((std.Raster.Grid.Rows + 1) / 2)
	}
	return s
}

func (s *fieldStore) slot(count int) *slot { return &s.slots[count%len(s.slots)] }

// next returns the next field and its slot, which are valid until the next call.
func (s *fieldStore) next() (*receiver.Field, *slot, error) {
	for s.given == s.done {
		f, err := s.receiver.Next()
		if err == nil {
			s.admit(f)
			continue
		}
		if s.given == s.read {
			return nil, nil, err
		}
		if s.endScene(); s.reached == 0 {
			s.fallBack("the signal has no four frames of one scene in colour")
		}
	}
	slot := s.slot(s.given)
	s.given++
	return slot.field, slot, nil
}

func (s *fieldStore) admit(f *receiver.Field) {
	slot := s.slot(s.read)
	s.receiver.Keep(slot.field)
	slot.field = f
	slot.spectrum.Reset(0, 0)
	scans := s.fields.scan(f)
	follows, steady := s.coherence.check(f, scans)
	if steady {
		s.transform(slot.spectrum, scans)
	}
	if cut := steady && s.cuts.check(scans); cut || !follows {
		s.endScene()
	}
	slot.swap(scans)
	if s.coherence.lost() {
		s.fallBack("the subcarrier does not keep in step with the lines, as from a tape or under heavy noise")
	}
	s.read++
	switch {
	case !steady:
		s.endScene()
	case s.read-s.scene >= wiener.Fields && s.read-s.reached >= wiener.Hop:
		s.separate()
		s.done = s.read - wiener.Fields + wiener.Hop
	}
}

func (s *fieldStore) transform(spectrum *wiener.Field, scans []scan) {
	spectrum.Reset(scans[0].row%2, s.noise(scans))
	s.fields.each(len(scans), func(_ *worker, i int) {
		line := &scans[i]
		spectrum.SetLine(line.row/2, line.composite[leftMargin-wiener.Margin:], line.middlePhase())
	})
}

// noise returns the median variance on the tips of sync, in volts².
func (s *fieldStore) noise(scans []scan) float32 {
	s.noises = s.noises[:0]
	for i := range scans {
		s.noises = append(s.noises, scans[i].Noise*math.Abs(s.receiver.Gain(scans[i].Line)))
	}
	slices.Sort(s.noises)
	return float32(math.Pow(s.noises[len(scans)/2], 2))
}

// separate puts a row of tiles on the latest fields.
func (s *fieldStore) separate() {
	var spectra [wiener.Fields]*wiener.Field
	first := s.read - len(spectra)
	for t := range spectra {
		spectra[t] = s.slot(first + t).spectrum
	}
	s.filter.Separate(spectra[:], s.done-first)
	s.reached = s.read
}

// endScene ends it after the latest field. One that is shorter than a tile is left to the line comb.
func (s *fieldStore) endScene() {
	if s.read-s.scene >= wiener.Fields && s.reached < s.read {
		s.separate()
	}
	s.scene, s.done = s.read, s.read
}

func (s *fieldStore) fallBack(reason string) {
	if !s.told {
		s.told = true
		s.warn(fmt.Errorf("decoding in 2-D where %s", reason))
	}
}
