package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/wmisdd/wmisdd/integrate"
)

// A shard is the flag that asks for part index of count. The zero value is the whole.
type shard struct{ index, count int }

func (s *shard) Set(text string) error {
	above, below, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(above)
	count, badCount := strconv.Atoi(below)
	if badIndex != nil || badCount != nil || index < 1 || index > count {
		return errors.New("want I/N with I from 1 to N, such as 3/16")
	}
	*s = shard{index, count}
	return nil
}

func (s shard) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.count)
}

func (shard) Type() string { return "I/N" }

// solvePart does one part of the work, and writes it. A part has no room for
// statistics, so they go to standard error.
func (f *solveFlags) solvePart(ctx context.Context, c *console, model *integrate.Model, stats func() *statistics) error {
	part, err := model.Shard(ctx, f.shard.index, f.shard.count)
	if err != nil {
		return err
	}
	text, err := part.MarshalJSON()
	if err != nil {
		return err
	}
	c.say(stats().String())
	return f.report.out.write(c, string(text)+"\n")
}
