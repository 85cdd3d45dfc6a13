package standard

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// Rate is an exact frequency: a fraction of hertz in lowest terms. Rates can
// be compared with ==. The zero Rate means that none is set.
type Rate struct{ num, den int64 }

// maxDenominator keeps the number of samples in a line a fraction whose
// denominator fits in 64 bits. It allows a rate given to the nanohertz.
const maxDenominator = 1e9

// NewRate returns num/den hertz, or the zero Rate unless both are positive and
// the denominator in lowest terms is at most 10⁹.
func NewRate(num, den int64) Rate {
	if num <= 0 || den <= 0 {
		return Rate{}
	}
	num, den = lowestTerms(num, den)
	if den > maxDenominator {
		return Rate{}
	}
	return Rate{num, den}
}

// lowestTerms reduces a fraction of positive numbers.
func lowestTerms(num, den int64) (int64, int64) {
	divisor, rest := num, den
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	return num / divisor, den / divisor
}

func rateOf(r *big.Rat) Rate {
	if r.Sign() <= 0 || !r.Num().IsInt64() || r.Denom().Cmp(big.NewInt(maxDenominator)) > 0 {
		return Rate{}
	}
	return Rate{r.Num().Int64(), r.Denom().Int64()}
}

const (
	decimal = `(\d+(?:\.\d*)?|\.\d+)`
	unit    = `(?:hz|sps|sa?/s|samples/s)?`
)

var (
	rateSyntax = regexp.MustCompile(`^` + decimal + `(e[+-]?\d{1,2})? ?([kmg]?)` + unit + `(?:/` + decimal + `)?$`)
	fscSyntax  = regexp.MustCompile(`^` + decimal + ` ?[x*×]? ?fsc$`)
	prefixes   = map[string]int64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
)

// ParseRate reads a frequency such as "13500000", "13.5e6", "13.5M",
// "13,5 MHz", "20MS/s", "48k" or "315M/22", in any letter case and without rounding.
// [Standard.ParseRate] also reads multiples of the subcarrier.
func ParseRate(text string) (Rate, error) {
	m := rateSyntax.FindStringSubmatch(plainNumber(text))
	if m == nil {
		return Rate{}, fmt.Errorf("%q is not a frequency; write it like 13500000, 13.5M or 315M/22", text)
	}
	r := exact(m[1] + m[2])
	r.Mul(r, big.NewRat(prefixes[m[3]], 1))
	if m[4] != "" {
		divisor := exact(m[4])
		if divisor.Sign() == 0 {
			return Rate{}, fmt.Errorf("%q divides by zero; write a fraction like 315M/22", text)
		}
		r.Quo(r, divisor)
	}
	return parsedRate(text, r)
}

var (
	// A single dot before three digits is a decimal point.
	thousands = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:[, _']\d{3})+|(?:\.\d{3}){2,})(?: ?hz)?$`)
	// 4,433M and 13,500k may be either. 17,734M is beyond any radio if it is thousands.
	eitherComma  = regexp.MustCompile(`^(?:[1-9],\d{3} ?m|[1-9]\d{0,2},\d{3} ?k)`)
	decimalComma = regexp.MustCompile(`^(\d+),(\d+[^,.]*)$`)
	separators   = regexp.MustCompile(`[,. _']`)
)

// plainNumber drops the marks between thousands, and makes a point of a decimal comma.
// It leaves a comma that could be either.
func plainNumber(text string) string {
	text = strings.ToLower(strings.TrimSpace(text))
	switch {
	case thousands.MatchString(text):
		return separators.ReplaceAllString(text, "")
	case eitherComma.MatchString(text):
		return text
	}
	return decimalComma.ReplaceAllString(text, "$1.$2")
}

// exact converts a number that has already matched one of the syntaxes above.
func exact(number string) *big.Rat {
	r, _ := new(big.Rat).SetString(number)
	return r
}

func parsedRate(text string, r *big.Rat) (Rate, error) {
	rate := rateOf(r)
	if rate.IsZero() {
		return Rate{}, fmt.Errorf("%q is out of range; give a frequency above zero, "+
			"to at most nine decimal places of a hertz", text)
	}
	return rate, nil
}

// IsZero reports whether r is the zero Rate.
func (r Rate) IsZero() bool { return r.num == 0 }

// Rat returns r in hertz as a new fraction.
func (r Rate) Rat() *big.Rat { return big.NewRat(r.num, max(r.den, 1)) }

// Hertz returns r as a floating-point number.
func (r Rate) Hertz() Hertz { return Hertz(r.num) / Hertz(max(r.den, 1)) }

// Period returns 1/r.
func (r Rate) Period() Seconds { return Seconds(r.den) / Seconds(r.num) }

// Times returns r × num/den, or the zero Rate if that is out of range.
func (r Rate) Times(num, den int64) Rate {
	factor := NewRate(num, den)
	if r.IsZero() || factor.IsZero() {
		return Rate{}
	}
	// Integers, because big.Rat allocates and this is called for every field. After
	// cancelling crosswise the product is in lowest terms, so an overflow is a real one.
	r.num, factor.den = lowestTerms(r.num, factor.den)
	factor.num, r.den = lowestTerms(factor.num, r.den)
	if r.num > math.MaxInt64/factor.num {
		return Rate{}
	}
	return NewRate(r.num*factor.num, r.den*factor.den)
}

// String returns the exact rate in hertz: "17734475" or "157500000/11".
func (r Rate) String() string {
	if r.den <= 1 {
		return strconv.FormatInt(r.num, 10)
	}
	return fmt.Sprintf("%d/%d", r.num, r.den)
}

// MarshalText writes the rate as String does.
func (r Rate) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads the rate as ParseRate does.
func (r *Rate) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRate(string(text))
	return err
}
