package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/rf"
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

func (t *timeValue) Set(text string) error {
	parts := strings.Split(strings.ToLower(text), ":")
	if _, err := strconv.ParseFloat(parts[len(parts)-1], 64); err == nil && len(parts) <= 3 {
		for i, unit := range []string{"h", "m", "s"}[3-len(parts):] {
			parts[i] += unit
		}
		text = strings.Join(parts, "")
	}
	d, err := time.ParseDuration(strings.ToLower(text))
	switch *t = timeValue(d); {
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
	for _, s := range standard.All() {
		all = append(all, named[standard.Standard]{s.Name, s})
	}
	return all
}

func chooseStandard(name string) (standard.Standard, error) {
	choice, err := choose("standard", name, standards())
	if err == nil {
		return choice.value, nil
	}
	// PAL-I is nearer to pal-m in spelling, but its letter is only that of a transmitter.
	base, letter, _ := strings.Cut(strings.ToLower(name), "-")
	if slices.Contains(namesOf(standards()), base) && slices.Contains(namesOf(rf.Systems), letter) {
		err = usagef("there is no standard %q.\nThe video is --standard %s; --rf %s puts it on a carrier", name, base, letter)
	}
	return choice.value, err
}
