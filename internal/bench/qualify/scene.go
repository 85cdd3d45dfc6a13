package qualify

import (
	"math"
	"sync"

	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

// scene is a true picture: bands of patterns, inside a surround by which it can be aligned.
type scene struct {
	name, summary string
	bands         []band
	moving        bool
	limits        limits
}

// band reaches down to a fraction of the height.
type band struct {
	pattern string
	bottom  float64
}

// card is the scene of every dose. It is plain enough for the simplest decoder.
const card = "card"

var scenes = []scene{
	{"bars", "colour bars", []band{{"bars", 1}}, false, cleanLimits},
	{"resolution", "a frequency sweep", []band{{"sweep", 1}}, false, limits{}},
	{"cross-colour", "a zone plate without colour", []band{{"zoneplate", 1}}, false, limits{}},
	{"motion", "a moving test card, with the number of each field", []band{{"testcard", 1}}, true, limits{}},
	{card, "the picture of every dose, undisturbed", []band{
		{"bars", 0.45}, {"ramp", 0.55}, {"multiburst", 0.62}, {"crosshatch", 0.8}, {"staircase", 1},
	}, false, cleanLimits},
}

// The surround takes this much of each side, and the score leaves out a little more.
const surround, margin = 0.065, 0.08

// renderer draws a scene for a standard.
type renderer struct {
	scene
	std   standard.Standard
	still *picture.Frame // of field 0
	truth *frame         // the same

	painting sync.Mutex
	patterns []picture.Source // of the bands; each holds its latest field
}

func newRenderer(sc scene, std standard.Standard) (s *renderer, err error) {
	s = &renderer{scene: sc, std: std}
	for _, b := range sc.bands {
		source, err := pattern.New(b.pattern, std)
		if err != nil {
			return nil, err
		}
		s.patterns = append(s.patterns, source)
	}
	if s.still, err = s.render(0); err != nil {
		return nil, err
	}
	s.truth = frameOf(s.still, std.Raster.Grid)
	return s, nil
}

func (s *renderer) coloured() bool {
	return s.std.QAM != nil || s.std.FM != nil || s.std.Sequential != nil
}

func (s *renderer) interlaced() bool { return len(s.std.Raster.Fields) == 2 }

// x returns the pixel at a fraction of the analogue picture's width.
func (s *renderer) x(fraction float64) float64 {
	r := &s.std.Raster
	return r.Grid.Pixel(r.PictureStart + standard.Seconds(fraction)*(r.PictureEnd()-r.PictureStart))
}

// y returns the row of the digital picture at a fraction of its height.
func (s *renderer) y(fraction float64) int {
	return int(fraction * float64(s.std.Raster.Grid.DigitalRows))
}

// render returns a frame that has the rows of each of the fields, or all rows of a lone one.
func (s *renderer) render(fields ...int64) (*picture.Frame, error) {
	r := &s.std.Raster
	f := picture.NewFrame(r.Grid)
	for _, n := range fields {
		first, step := 0, len(fields)
		if step > 1 {
			first = r.Fields[n%int64(step)].TopRow % step
		}
		if err := s.paint(f, n, first, step); err != nil {
			return nil, err
		}
	}
	s.drawSurround(f)
	if !s.coloured() {
		clear(f.U)
		clear(f.V)
	}
	// The signal is made from the very codes that it is scored against.
	for i, samples := range [][]float32{f.Y, f.U, f.V} {
		for j, v := range samples {
			samples[j] = float32(math.Round(float64(v)*codesPerUnit[i]) / codesPerUnit[i])
		}
	}
	return f, nil
}

func (s *renderer) paint(f *picture.Frame, field int64, y, step int) error {
	s.painting.Lock()
	defer s.painting.Unlock()
	top := s.std.Raster.Grid.DigitalTop
	for i, b := range s.bands {
		shown, err := s.patterns[i].Field(field)
		if err != nil {
			return err
		}
		for ; y < f.Height && (b.bottom == 1 || y-top < s.y(b.bottom)); y += step {
			row := f.Slice(y)
			shown.Row(&row, y)
			if s.moving && y-top >= s.y(stampTop) && y-top < s.y(stampBottom) {
				s.stamp(row, field)
			}
		}
	}
	return nil
}

// drawSurround draws the surround. Its stripes are irregular, so that they fit in only one place.
func (s *renderer) drawSurround(f *picture.Frame) {
	const shortest, longest = 4, 20
	across, down := stripes(f.Width, 2*shortest, 2*longest), stripes(f.Height, shortest, longest)
	for y := range f.Height {
		row, digital := f.Slice(y), y-s.std.Raster.Grid.DigitalTop
		if digital < s.y(surround) || digital >= s.y(1-surround) {
			s.fill(row, -1, 2, func(x int) float32 {
				return (across[max(x-1, 0)] + 2*across[x] + across[min(x+1, f.Width-1)]) / 4
			})
		} else {
			s.fill(row, -1, surround, func(int) float32 { return down[y] })
			s.fill(row, 1-surround, 2, func(int) float32 { return down[y] })
		}
		s.fill(row, -1, 0, black)
		s.fill(row, 1, 2, black)
	}
}

func black(int) float32 { return 0 }

// stripes returns runs of two greys, whose lengths follow the golden ratio and so never repeat.
func stripes(n, shortest, longest int) (levels []float32) {
	for i := 0; len(levels) < n; i++ {
		_, share := math.Modf(float64(i*i) * math.Phi)
		for range shortest + int(share*float64(longest-shortest)) {
			levels = append(levels, [2]float32{0.15, 0.65}[i%2])
		}
	}
	return levels
}

// fill lays grey over a row between two fractions of its width, with soft edges.
func (s *renderer) fill(row picture.Row, from, to float64, level func(x int) float32) {
	const edge = 5 // pixels
	left, right := s.x(from), s.x(to)
	for x := max(int(left)-edge, 0); x < min(int(right)+edge, len(row.Y)); x++ {
		inside := min(max(min(float64(x)-left, right-float64(x))/edge, -0.5), 0.5)
		cover := float32(1+math.Sin(math.Pi*inside)) / 2
		row.Y[x] += cover * (level(x) - row.Y[x])
		if x%2 == 0 {
			row.U[x/2], row.V[x/2] = (1-cover)*row.U[x/2], (1-cover)*row.V[x/2]
		}
	}
}

// frameAt returns a frame of the scene, counted from 0.
func (s *renderer) frameAt(n int64) (*picture.Frame, error) {
	if !s.moving {
		return s.still, nil
	}
	return s.render(s.fieldsOf(n)...)
}

// fieldsOf returns the numbers of a frame's fields.
func (s *renderer) fieldsOf(frame int64) []int64 {
	fields := make([]int64, len(s.std.Raster.Fields))
	for i := range fields {
		fields[i] = frame*int64(len(fields)) + int64(i)
	}
	return fields
}

func (s *renderer) source() picture.Source { return &sceneSource{renderer: s} }

// sceneSource is a scene as a picture.Source.
type sceneSource struct {
	*renderer
	shown *picture.Frame
}

func (p *sceneSource) Field(n int64) (_ picture.Picture, err error) {
	if fields := int64(len(p.std.Raster.Fields)); p.shown == nil || n%fields == 0 {
		p.shown, err = p.frameAt(n / fields)
	}
	return p.shown, err
}
