package main

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// timeValue is a flag that takes Go's durations, plain seconds, or [h:]m:s.
type timeValue time.Duration

func (t *timeValue) Type() string { return "time" }

func (t *timeValue) seconds() standard.Seconds { return standard.Seconds(time.Duration(*t).Seconds()) }

func (t *timeValue) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

var (
	timeUnits = strings.NewReplacer(
		"milliseconds", "ms", "millisecond", "ms", "msecs", "ms", "msec", "ms",
		"seconds", "s", "second", "s", "secs", "s", "sec", "s",
		"minutes", "m", "minute", "m", "mins", "m", "min", "m",
		"hours", "h", "hour", "h", "hrs", "h", "hr", "h")
	spaceByUnit = regexp.MustCompile(` *([a-z]+) *`)
	// Before three digits, a comma may mark thousands.
	decimalComma = regexp.MustCompile(`(\d),(\d{1,2}|\d{4,})(\D|$)`)
)

// plainTime writes units and decimals as Go does.
func plainTime(text string) string {
	text = spaceByUnit.ReplaceAllString(strings.ToLower(strings.TrimSpace(text)), "$1")
	return decimalComma.ReplaceAllString(timeUnits.Replace(text), "$1.$2$3")
}

func (t *timeValue) Set(text string) error {
	text = plainTime(text)
	parts := strings.Split(text, ":")
	if _, err := strconv.ParseFloat(parts[len(parts)-1], 64); err == nil && len(parts) <= 3 {
		for i, unit := range []string{"h", "m", "s"}[3-len(parts):] {
			parts[i] += unit
		}
		text = strings.Join(parts, "")
	}
	d, err := time.ParseDuration(text)
	*t = timeValue(d)
	switch {
	case err != nil || d > 0:
		return err
	case d == 0:
		return errZeroTime
	default:
		return errors.New("the time is negative")
	}
}

// offsetValue is a timeValue that may also be zero.
type offsetValue struct{ timeValue }

func (o *offsetValue) Set(text string) error {
	if err := o.timeValue.Set(text); !errors.Is(err, errZeroTime) {
		return err
	}
	return nil
}

var errZeroTime = errors.New("the time is zero")

func addJobs(set *pflag.FlagSet, jobs *int) {
	set.IntVarP(jobs, "jobs", "j", 0, "`number` of threads (default: one for each processor)")
}

// named gives a name to a choice that has none of its own.
type named[T any] struct {
	name  string
	value T
}

func (n named[T]) String() string { return n.name }

func standards() []named[standard.Standard] {
	var all []named[standard.Standard]
	for _, s := range append(standard.All(), standard.Machines()...) {
		all = append(all, named[standard.Standard]{s.Name, s})
	}
	return all
}

func chooseStandard(name string) (standard.Standard, error) {
	std, err := standard.Lookup(name)
	if err == nil {
		return std, nil
	}
	if system, err := setting.Choose("system", name, rf.Systems); err == nil {
		return std, usagef("%s is a broadcast system, not a standard.\n"+
			"Use --rf %s, or --standard %s for its video alone",
			name, system, system.Usual)
	}
	return std, setting.Unknown("standard", name, setting.Names(standards()))
}
