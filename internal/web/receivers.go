package web

import (
	"context"
	"fmt"

	"github.com/ruinwatch/ruinwatch/internal/postgres"
)

func (s *Server) receivers(r *request) (any, error) {
	type receiver struct {
		Name string `json:"name"`
		Kind string `json:"kind"`
		postgres.ReceiverHealth
		SetAside []postgres.Refusal `json:"set_aside"`
	}
	receivers := []receiver{}
	for _, set := range s.Settings().Receivers {
		health, err := s.Store.ReceiverHealth(r.Context(), set.Key)
		if err != nil {
			return nil, err
		}
		refusals, err := s.Store.Refusals(r.Context(), set.Key)
		if err != nil {
			return nil, err
		}
		receivers = append(receivers, receiver{set.Name, set.Kind, health, refusals})
	}
	return map[string]any{"receivers": receivers}, nil
}

// onRefusals does something to the notices that one receiver has refused, or that any has.
func (s *Server) onRefusals(do func(ctx context.Context, keys []string) (int64, error)) answer {
	return func(r *request) (any, error) {
		inForce := s.Settings()
		keys := param(r, "receiver", inForce.ReceiverKeys(), func(name string) ([]string, error) {
			if key := inForce.ReceiverKey(name); key != "" {
				return []string{key}, nil
			}
			return nil, fmt.Errorf("no receiver is named %.80q", name)
		})
		if r.err != nil {
			return nil, r.err
		}
		count, err := do(r.Context(), keys)
		return map[string]int64{"notices": count}, err
	}
}
