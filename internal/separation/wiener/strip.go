package wiener

import "github.com/cvbsgen/cvbsgen/internal/separation/lanes"

// series is one bin across and down: its real part in each field or at each temporal frequency,
// and then its imaginary part.
type series [2 * Fields]lanes.Vector

func (s *series) parts() (re, im []lanes.Vector) { return s[:Fields], s[Fields:] }

// slab holds the series of each bin down, for one bin across.
type slab [binsDown * 2 * Fields]lanes.Vector

func (s *slab) series(q int) *series { return (*series)(s[q*2*Fields:]) }

// field returns the part of a slab that is field t.
func (s *slab) field(t int) lanes.Column { return lanes.Column{Vectors: s[t:], Stride: Fields} }

// strip works on a row of tiles. It takes a bin across and its mirror at a time, which fit in the cache.
type strip struct {
	fields      []*Field
	top         int // the first line, counting those above the picture
	forth, back [Fields]lanes.Matrix
	// floor is added to every power. That hides the ups and downs of noise, and shows the network its level.
	floor float32

	slabs   [2]slab
	spectra [2]series
	values  activations
}

func newStrip() *strip {
	s := new(strip)
	for t := range Fields {
		s.forth[t], s.back[t] = lanes.NewMatrix(2*binsDown, 2*tileLines), lanes.NewMatrix(2*tileLines, 2*binsDown)
	}
	return s
}

// moveTo chooses a row of tiles.
func (s *strip) moveTo(fields []*Field, row int) {
	s.fields, s.top, s.floor = fields, row*hopLines, quiet
	for t, f := range fields {
		s.floor += f.noise / Fields / 2 // as the windows leave it
		setDown(s.forth[t], s.back[t], f.parity, f.carriers[s.top:], trust(t))
	}
}

// bin returns bin k across of each of the strip's lines.
func (s *strip) bin(lines []lanes.Vector, k int) lanes.Column {
	return lanes.Column{Vectors: lines[s.top*tileWidth+k:], Stride: binsAcross}
}

// eachMirror calls visit with each bin across and its mirror, or with the bin alone if that is itself.
func eachMirror(g Geometry, visit func(bins []int)) {
	for k := firstBin; k < binsAcross; k++ {
		switch both := [2]int{k, g.mirror(k)}; {
		case both[1] == k:
			visit(both[:1])
		case both[1] > k:
			visit(both[:])
		}
	}
}

// load transforms some bins across down the tiles, and returns how many pairs they have.
func (s *strip) load(bins []int) int {
	for i, k := range bins {
		for t, f := range s.fields {
			s.forth[t].Multiply(s.slabs[i].field(t), s.bin(f.composite, k))
		}
	}
	return len(bins) * binsDown / 2
}

// pair returns the series of one of those pairs.
func (s *strip) pair(bins []int, q int) [2]*series {
	return [2]*series{s.slabs[0].series(q), s.slabs[len(bins)-1].series(binsDown - 1 - q)}
}

// analyse transforms a pair in time, and returns the network's outputs for it.
func (s *strip) analyse(n *Network, pair [2]*series, number int) []lanes.Vector {
	for i, fields := range pair {
		inTime.Multiply(lanes.Dense(s.spectra[i][:]), lanes.Dense(fields[:]))
		re, im := s.spectra[i].parts()
		lanes.LogPower(s.values[0][i*Fields:][:Fields], re, im, s.floor)
	}
	return n.estimate(&s.values, number)
}

// synthesise replaces a pair with its chroma.
func (s *strip) synthesise(pair [2]*series, ratios []lanes.Vector) {
	for i, fields := range pair {
		re, im := s.spectra[i].parts()
		lanes.Weigh(re, im, ratios[i*Fields:][:Fields])
		inTimeBack.Multiply(lanes.Dense(fields[:]), lanes.Dense(s.spectra[i][:]))
	}
}

// separate adds the strip's chroma to its fields, from one of them on.
func (s *strip) separate(n *Network, from int) {
	number := 0
	eachMirror(n.Geometry, func(bins []int) {
		for q := range s.load(bins) {
			pair := s.pair(bins, q)
			s.synthesise(pair, s.analyse(n, pair, number))
			number++
		}
		for i, k := range bins {
			for t := from; t < Fields; t++ {
				s.back[t].Accumulate(s.bin(s.fields[t].chroma, k), s.slabs[i].field(t))
			}
		}
	})
}
