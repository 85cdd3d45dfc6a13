package instrument

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/cvbsgen/cvbsgen/standard"
)

// axis is a column of times.
type axis struct {
	column      int
	seconds     float64 // in its unit; 0 if that is not known
	first, last float64
	uneven      bool
}

// findAxis sets the rate, if the table gives one. Printed times are too coarse to
// difference, so it fits a straight line to all of them.
func (r *reader) findAxis(c *columns) (a axis, err error) {
	const slowest, statedDigits = 1e3, 1e-7 // samples a second; of a stated rate
	r.Recording.Rate, _ = roundRate(c.stated, statedDigits)
	if a.column = c.axisColumn(); a.column < 0 || c.rows < 3 {
		return a, nil
	}
	times := c.all[a.column]
	a.first, a.last = times.first, c.latest[a.column]
	step, worst, err := c.fit(a.column)
	if a.seconds = timeUnit(times.label); a.seconds == 0 && math.Abs(step) < 1/slowest {
		a.seconds = 1
	}
	// A time is rounded to its last digit, and may have been a float32 before that.
	largest := max(-times.low, times.high)
	rounding := math.Pow10(int(math.Floor(math.Log10(largest)))+1-times.digits) + largest*0x1p-22
	a.uneven = worst > rounding+math.Abs(step)/50
	switch {
	case err != nil || a.seconds == 0 && !a.uneven:
		return a, err
	case a.seconds == 0:
		return a, errors.New("its times are uneven, and have no unit; head their column with one, as in time (ns)")
	case step < 0 && !a.uneven:
		r.notef("its times run backwards, and its rows are read in their order")
	}
	if !a.uneven {
		doubt := (0.05+6/math.Sqrt(float64(c.rows)))*worst/(times.high-times.low) + 1e-12
		r.weighRates(c.stated, 1/math.Abs(step*a.seconds), doubt)
	}
	return a, nil
}

// axisColumn returns the column of times, or else one of indices, or −1.
func (c *columns) axisColumn() (found int) {
	if c.time >= 0 && c.all[c.time].isAxis() {
		return c.time
	}
	found = -1
	for i, column := range c.all[:len(c.all)-1] {
		if column.isAxis() && (found < 0 || !c.all[found].fractional && column.fractional) {
			found = i
		}
	}
	return found
}

// weighRates prefers the rate that is stated, unless the times gainsay it.
func (r *Recording) weighRates(stated, fitted, doubt float64) {
	const far = 0.01
	off := math.Abs(stated/fitted - 1)
	if off <= 3*doubt {
		return
	}
	if stated > 0 && off > far {
		r.notef("its header gives a rate of %.6g a second, but its times one of %.6g, which is used", stated, fitted)
	}
	var round bool
	if r.Rate, round = roundRate(fitted, doubt); !round && doubt > 1e-6 {
		r.RateDoubt = doubt
		r.notef("its times have so few digits that its rate, %v, may be %.0f ppm out", r.Rate.Hertz(), 1e6*doubt)
	}
}

// fit returns the slope of the straight line through a column, and the furthest that a row lies from it.
func (s *spool) fit(column int) (step, worst float64, err error) {
	n, rows := float64(s.rows), s.from(0)
	var origin, sum, moment float64
	for i := -(n - 1) / 2; rows.next(); i++ {
		if i == -(n-1)/2 {
			origin = rows.row[column]
		}
		sum, moment = sum+rows.row[column]-origin, moment+i*(rows.row[column]-origin)
	}
	step = moment / (n * (n*n - 1) / 12)
	again := s.from(0)
	for i := -(n - 1) / 2; again.next(); i++ {
		if miss := math.Abs(again.row[column] - origin - sum/n - i*step); miss > worst {
			worst = miss
		}
	}
	return step, worst, cmp.Or(rows.failure(), again.failure())
}

// roundRate returns the rate that an instrument is likely to have, within a fraction of
// a measured one: a round rate, a round interval, or a multiple of a subcarrier.
func roundRate(hertz, doubt float64) (rate standard.Rate, round bool) {
	if !(hertz >= 1 && hertz < 1e15) {
		return rate, false
	}
	fits := func(r standard.Rate) bool { return math.Abs(float64(r.Hertz())/hertz-1) <= doubt }
	for digits := 1; digits <= 6 && math.Pow10(-digits) > 3*doubt; digits++ {
		candidates := []string{
			strconv.FormatFloat(hertz, 'e', digits-1, 64),
			"1/" + strconv.FormatFloat(rounded(1/hertz, digits), 'f', -1, 64),
		}
		for _, text := range candidates {
			if rate, err := standard.ParseRate(text); err == nil && fits(rate) {
				return rate, true
			}
		}
		for _, std := range standard.All() {
			multiple := math.Round(hertz / float64(std.Fsc.Hertz()))
			if digits == 2 && multiple >= 3 && multiple <= 16 {
				if rate := std.Fsc.Times(int64(multiple), 1); fits(rate) {
					return rate, true
				}
			}
		}
	}
	return standard.NewRate(int64(hertz*1000+0.5), 1000), false
}

func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it has just been printed
	return x
}
