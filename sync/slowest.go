package sync

import (
	"errors"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Interval runs from one named edge to another.
type Interval struct{ From, To string }

// Limit is the tolerance of an interval, in lines, or as a fraction of another
// interval where Of is set.
type Limit struct {
	Interval
	Min, Max float64
	Of       Interval
}

// PatentLimits returns the table to which patent ES 389168 worked for 625 lines
// (CCIR) or for 525 (RTMA), and nil for any other raster.
func PatentLimits(r standard.Raster) []Limit {
	sync, equalising := Interval{"0H", "sync end"}, Interval{"0H", "equalising end"}
	serration := Interval{"broad end", "0H"}
	blanking, frontPorch := Interval{"blanking", "picture"}, Interval{"blanking", "0H"}
	ccir := func(i Interval, us, tolerance float64) Limit {
		return Limit{Interval: i, Min: (us - tolerance) / 64, Max: (us + tolerance) / 64}
	}
	return map[int][]Limit{
		625: {
			ccir(sync, 4.7, 0.2), ccir(equalising, 2.3, 0.1), ccir(serration, 4.7, 0.2),
			ccir(frontPorch, 1.55, 0.25), ccir(blanking, 12.05, 0.25),
		},
		525: {
			{Interval: sync, Min: 0.07, Max: 0.08},
			{equalising, 0.45, 0.5, sync},
			{Interval: serration, Min: 0.06, Max: 0.08},
			{Interval: frontPorch, Min: 0.02, Max: 0.5},
			{Interval: blanking, Max: 0.18},
			{Interval: Interval{"0H", "picture"}, Min: 0.145, Max: 0.5},
			{Interval: Interval{"0H", "burst end"}, Max: 0.125},
			{Interval: Interval{"burst", "burst end"}, Min: 8 / 227.5, Max: 0.5},
			// The table leaves the breezeway open, but a burst must begin after sync.
			{Interval: Interval{"sync end", "burst"}, Min: 1e-6, Max: 0.5},
		},
	}[r.Lines]
}

// SlowestClock returns the lowest multiple of the line rate from whose ticks
// every edge of a table can be made, each after none, one or two flip-flop
// delays. The delay is in lines. The multiple is even, because the clock must
// also divide half a line. No interval may be longer than that.
func SlowestClock(limits []Limit, delay float64) (multiple int, err error) {
	const fastest = 1000
	var edges []string
	for _, l := range limits {
		for _, name := range []string{l.From, l.To, l.Of.From, l.Of.To} {
			if name != "" && !slices.Contains(edges, name) {
				edges = append(edges, name)
			}
		}
	}
	if len(edges) == 0 {
		return 0, errors.New("the table is empty; give at least one limit")
	}
	for multiple = 2; multiple <= fastest; multiple += 2 {
		if (&placing{limits, multiple, delay, map[string]float64{}}).place(edges) {
			return multiple, nil
		}
	}
	return 0, errors.New("no clock up to 1000 times the line rate meets the table; widen its tolerances")
}

// placing is a search for the times of the edges, with one clock.
type placing struct {
	limits   []Limit
	multiple int
	delay    float64
	times    map[string]float64
}

// place tries the times of the edge that has fewest, and for each, the rest.
func (p *placing) place(edges []string) bool {
	if len(edges) == 0 {
		return true
	}
	var tightest int
	var times []float64
	for i, edge := range edges {
		if possible := p.possible(edge); i == 0 || len(possible) < len(times) {
			tightest, times = i, possible
		}
	}
	rest := slices.Delete(slices.Clone(edges), tightest, tightest+1)
	for _, p.times[edges[tightest]] = range times {
		if p.place(rest) {
			return true
		}
	}
	delete(p.times, edges[tightest])
	return false
}

// possible returns the times of an edge that break no limit, given those placed so far.
func (p *placing) possible(edge string) (times []float64) {
	reach := p.multiple / 2
	if len(p.times) == 0 {
		reach = 0 // the first edge fixes the origin
	}
	for tick := -reach; tick <= reach; tick++ {
		for delays := range 3 {
			p.times[edge] = float64(tick)/float64(p.multiple) + float64(delays)*p.delay
			if !slices.ContainsFunc(p.limits, p.broken) {
				times = append(times, p.times[edge])
			}
		}
	}
	delete(p.times, edge)
	return slices.Compact(times)
}

// broken is false for a limit whose edges have not all been placed.
func (p *placing) broken(l Limit) bool {
	const rounding = 1e-9
	length := p.length(l.Interval)
	if l.Of != (Interval{}) {
		length /= p.length(l.Of)
	}
	return length < l.Min-rounding || length > l.Max+rounding
}

func (p *placing) length(i Interval) float64 {
	from, fromPlaced := p.times[i.From]
	to, toPlaced := p.times[i.To]
	if !fromPlaced || !toPlaced {
		return math.NaN()
	}
	return to - from
}
