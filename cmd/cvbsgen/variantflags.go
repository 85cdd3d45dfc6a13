package main

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// variantFlags change the standard itself, so that a decoder needs them too.
type variantFlags struct {
	subcarrier, sumDiff, ringReset string
	noOffset                       bool
}

func (f *variantFlags) add(set *pflag.FlagSet) {
	set.StringVar(&f.subcarrier, "subcarrier", "", "another subcarrier, in `cycles` a line: 282, 283+1/2, 284-1/4")
	set.BoolVar(&f.noOffset, "no-25hz", false, "PAL without the 25 Hz offset of its subcarrier")
	set.StringVar(&f.sumDiff, "sum-diff", "", "`weights` a,b of R-Y and B-Y in secam-sumdiff (default 1.498,0.749)")
	set.StringVar(&f.ringReset, "ring-reset", "",
		"`field` that resets line-sequential colour: odd or even (default odd)")
}

// standard returns the named standard with the changes made.
func (f *variantFlags) standard(name string) (std standard.Standard, err error) {
	if std, err = chooseStandard(name); err != nil {
		return std, err
	}
	if f.subcarrier != "" {
		num, den, ok := parseHarmonic(f.subcarrier)
		if !ok {
			return std, usagef("--subcarrier cannot be %q.\nWrite the cycles in a line like 282, 283+1/2 or 284-1/4",
				f.subcarrier)
		}
		std, err = std.WithSubcarrier(num, den)
	}
	if f.noOffset && err == nil {
		std, err = std.WithoutOffset()
	}
	if f.sumDiff != "" && err == nil {
		std, err = withWeights(std, f.sumDiff)
	}
	if f.ringReset != "" && err == nil {
		err = setRingReset(std, f.ringReset)
	}
	return std, usage(err)
}

var harmonicSyntax = regexp.MustCompile(`^(\d{1,5})(?:([+-]\d{1,2})/([1-9]\d?))?$`)

// parseHarmonic reads m or m ± k/n as a fraction.
func parseHarmonic(text string) (num, den int64, ok bool) {
	match := harmonicSyntax.FindStringSubmatch(strings.ReplaceAll(text, " ", ""))
	if match == nil {
		return 0, 0, false
	}
	var parts [3]int64
	for i := range parts {
		parts[i], _ = strconv.ParseInt(match[i+1], 10, 64) // 0 where absent
	}
	den = max(parts[2], 1)
	return parts[0]*den + parts[1], den, true
}

func withWeights(std standard.Standard, text string) (standard.Standard, error) {
	first, second, _ := strings.Cut(text, ",")
	a, errA := strconv.ParseFloat(strings.TrimSpace(first), 64)
	b, errB := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if errA != nil || errB != nil {
		return std, usagef("--sum-diff cannot be %q.\nWrite two weights, like 1.5,0.5", text)
	}
	return std.WithSumDifference(a, b)
}

func setRingReset(std standard.Standard, name string) error {
	if std.Sequential == nil {
		return usagef("%s has no ring counter.\nLeave out --ring-reset, or choose lineseq-525 or lineseq-625", std.Name)
	}
	field, err := setting.Choose("field", name, []named[int]{{"odd", 0}, {"even", 1}})
	std.Sequential.ResetField = field.value
	return err
}
