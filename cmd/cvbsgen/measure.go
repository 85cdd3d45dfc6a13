package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

type meter struct {
	*console
	input            inputFlags
	duration         timeValue
	tolerances       string
	asJSON, allPulse bool
}

func newMeasure(c *console) *cobra.Command {
	m := &meter{console: c, duration: timeValue(time.Second)}
	command := &cobra.Command{
		Use:   "measure SIGNAL",
		Short: "Measure a signal and compare it with its standard",
		Long: `Measure a composite video signal, and compare it with its standard.

The exit status is 1 if anything is out of tolerance.`,
		Example: `  cvbsgen measure bars.wav
  cvbsgen measure bars.wav --json
  cvbsgen measure bars.wav --tolerances consumer
  cvbsgen measure capture.raw -r 16M --levels volts --pulses`,
		Args: oneSignal,
		RunE: func(_ *cobra.Command, args []string) error { return m.input.use(c, args[0], m.run) },
	}
	flags := command.Flags()
	flags.BoolVar(&m.asJSON, "json", false, "print JSON")
	flags.BoolVar(&m.allPulse, "pulses", false, "list every pulse of the vertical interval, not just the wrong ones")
	flags.VarP(&m.duration, "duration", "d", "how much of the signal to measure")
	flags.StringVar(&m.tolerances, "tolerances", "",
		"`kind` of limits: broadcast, or consumer for what an ordinary set needs")
	m.input.add(command)
	return command
}

func (m *meter) run(in *input) error {
	opts := cvbsgen.MeasureOptions{Duration: m.duration.seconds(), Tolerances: m.tolerances}
	report, err := cvbsgen.Measure(in.Signal, opts)
	if err != nil {
		return in.explain(err)
	}
	if m.asJSON {
		err = printJSON(m.out, report)
	} else {
		err = m.print(m.out, in, report)
	}
	if report.Pass || err != nil && !errors.Is(err, syscall.EPIPE) { // a closed pipe must not hide the verdict
		return err
	}
	if len(report.Resembles) > 0 && m.tolerances == "" && report.Locks == nil {
		m.notef("to ask only whether an ordinary set will show it, add --tolerances consumer.")
	}
	return fmt.Errorf("%s is out of tolerance in %s", in.name, failures(report))
}

func failures(r *cvbsgen.Report) string {
	var names []string
	for _, m := range r.Measurements {
		if m.Pass != nil && !*m.Pass {
			names = append(names, m.Name)
		}
	}
	return setting.SomeOf(names)
}

func (m *meter) print(w io.Writer, in *input, r *cvbsgen.Report) error {
	rows := append([]string{heading(in, r)}, r.Description()...)
	rows = append(rows, "", "MEASUREMENT\tVALUE\tNOMINAL\tTOLERANCE\tUNIT\tVERDICT")
	for _, row := range r.Table() {
		rows = append(rows, strings.Join(row, "\t"))
	}
	pulses := []string{"", "LINE\tEXPECTED\tFOUND\tWIDTH, ns\tVERDICT"}
	for _, p := range r.Pulses {
		if m.allPulse || !p.Pass {
			pulses = append(pulses, strings.Join(p.Row(), "\t"))
		}
	}
	if len(pulses) > 2 {
		rows = append(rows, pulses...)
	}
	return printTable(w, rows)
}

func heading(in *input, r *cvbsgen.Report) string {
	system := in.File().System
	parts := []string{fmt.Sprintf("%s: %s at %v", in.name, r.Standard, r.Rate)}
	if system != "" {
		parts = append(parts, "I/Q of system "+system)
	}
	if r.Duration < 0.015 {
		parts = append(parts, setting.Plural(int64(r.Lines), "line")+" measured")
	} else {
		parts = append(parts, fmt.Sprintf("%.2f s measured", r.Duration))
	}
	if r.Inverted {
		parts = append(parts, "inverted")
	}
	if r.Bars != "" {
		parts = append(parts, r.Bars+" bars")
	}
	if !r.Calibrated && system != "" {
		parts = append(parts, "levels in % take sync as nominal")
	} else if !r.Calibrated {
		parts = append(parts, "levels in % take sync as nominal (--levels gives the scale)")
	}
	return strings.Join(parts, ", ")
}
