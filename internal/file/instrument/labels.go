package instrument

import (
	"regexp"
	"strings"
)

// What a table says of itself, in its headings and its preamble.

var (
	timeLabel = regexp.MustCompile(`(?i)time|zeit|temps|second|x-axis|^\W*[tx]\b|^\W*[pnuµμm]?s\W*$`)
	// A unit stands alone, in brackets, or after a stroke or an underscore.
	timeUnitIn  = regexp.MustCompile(`(?i)(?:^|[(\[/_ ])\s*([fpnuµμm]?)(?:s|secs?|seconds?)\s*(?:$|[)\]])`)
	levelUnitIn = regexp.MustCompile(`(?:^|[(\[/_ \d])\s*([uµμmk]?)(?:V|[vV]olts?|VOLTS?)\s*(?:$|[)\]])`)
	otherUnit   = regexp.MustCompile(`(?i)[(\[](codes?|counts?|lsb|adc|div|a\.?u\.?|[mu]?A)[)\]]`)
	voltsLabel  = regexp.MustCompile(`(?i)^\W*(v\(|ampl$|voltage)`)
)

// timeUnit returns the seconds in the unit that a label names, or 0.
func timeUnit(label string) float64 {
	if m := timeUnitIn.FindStringSubmatch(label); m != nil {
		return prefixes[strings.ToLower(m[1])]
	}
	return 0
}

// levelUnit returns the volts in the unit that a label names, or 0.
func levelUnit(label string) float64 {
	if m := levelUnitIn.FindStringSubmatch(label); m != nil {
		return prefixes[m[1]]
	} else if voltsLabel.MatchString(label) {
		return 1
	}
	return 0
}

// labelsOf joins what the last two lines of a preamble have over each column: its name and its unit.
func labelsOf(preamble []string, d dialect) []string {
	labels, found := make([]string, len(d.numeric)), 0
	for i := len(preamble) - 1; i >= 0 && found < 2; i-- {
		line := strings.TrimLeft(preamble[i], strings.ReplaceAll("#%;/ ", string(d.separator), ""))
		if strings.Trim(line, ",;\t \"-") == "" {
			continue
		}
		if found++; d.separator == ' ' {
			line = spaceBeforeUnit.ReplaceAllString(line, "$1")
		}
		cells := d.split(nil, []byte(line))
		for k, at := range d.numeric {
			if at < len(cells) && isLabel(cells[at], d) && (found == 1 || isUnitAlone.MatchString(labels[k])) {
				labels[k] = strings.TrimSpace(string(cells[at]) + " " + labels[k])
			}
		}
	}
	return labels
}

var (
	spaceBeforeUnit = regexp.MustCompile(` +([(\[]|\d+\b)`)
	isUnitAlone     = regexp.MustCompile(`(?i)^\W*([fpnuµμmk]?[sv]|volts?|seconds?|sequence)\W*$`)
)

func isLabel(cell []byte, d dialect) bool {
	_, numeric := plainNumber(cell, d.mark)
	return !numeric
}

const stated = `\W*?(?:CH\d:)?\s*(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?) ?`

var (
	statedInterval = regexp.MustCompile(`(?i:sampl\w*[ _]?(?:interval|period)|tinc|x ?inc\w*|delta[ _]?[tx])` +
		`(?:\W*[(\[]([pnuµμm]?)s[)\]])?` + stated + `(?:([pnuµμm])s)?`)
	statedRate = regexp.MustCompile(`(?i:sampl\w*[ _]?(?:rate|frequency))` +
		`(?:\W*[(\[]([kKMG]?)[^)\]]*[)\]])?` + stated + `([kKMG]?)`)
	// Rigol has the word in one line, and the figure at the end of the next.
	rigolInterval = regexp.MustCompile(`(?i:increment)\W*\n.*?[,;\t]"?(\d[.,]\d+[eE]-\d+|0[.,]\d+)\W*?(?:\n|$)`)
	statedVolts   = regexp.MustCompile(`(?i:vertical units?)\W*(?:CH\d:)?([um]?)V`)
)

// rateIn returns the samples a second that some lines state, or 0.
func rateIn(text string) float64 {
	value := func(figure string) float64 {
		n, _ := plainNumber([]byte(strings.Replace(figure, ",", ".", 1)), '.')
		return n.value
	}
	if m := statedInterval.FindStringSubmatch(text); m != nil && value(m[2]) > 0 {
		return 1 / (value(m[2]) * prefixes[m[1]] * prefixes[m[3]])
	} else if m := statedRate.FindStringSubmatch(text); m != nil {
		return value(m[2]) * prefixes[m[1]] * prefixes[m[3]]
	} else if m := rigolInterval.FindStringSubmatch(text); m != nil && value(m[1]) > 0 {
		return 1 / value(m[1])
	}
	return 0
}

// voltsIn returns the volts in the unit that some lines give to every channel, or 0.
func voltsIn(text string) float64 {
	if m := statedVolts.FindStringSubmatch(text); m != nil {
		return prefixes[m[1]]
	}
	return 0
}
