package wiener

import "github.com/cvbsgen/cvbsgen/internal/parallel"

// Hop is the number of fields from one tile to the next.
const Hop = Fields / 2

// Filter finds the chroma in fields that follow one another.
type Filter struct {
	network *Network
	team    *parallel.Team[*strip]
}

// NewFilter returns a filter that uses so many goroutines, which has no effect on its results.
func NewFilter(n *Network, jobs int) *Filter { return &Filter{n, parallel.NewTeam(jobs, newStrip)} }

// Separate takes as many fields as Fields says, and adds its estimate to all but the first few, which are done.
// A field's chroma is the weighted mean of the estimates that it has been given.
func (f *Filter) Separate(fields []*Field, done int) {
	// Strips that overlap add to the same lines, so the even ones go first.
	for first := range 2 {
		f.team.Start((fields[0].strips()+1-first)/2, func(s *strip, i int) {
			s.moveTo(fields, 2*i+first)
			s.separate(f.network, done)
		})
		f.team.Finish()
	}
	for t := done; t < Fields; t++ {
		fields[t].weight += trust(t)
	}
}
