package web

import "github.com/ruinwatch/ruinwatch/internal/postgres"

func (s *Server) receivers(r *request) (any, error) {
	type receiver struct {
		Name string `json:"name"`
		Kind string `json:"kind"`
		postgres.ReceiverHealth
	}
	receivers := []receiver{}
	for _, set := range s.Settings().Receivers {
		health, err := s.Store.ReceiverHealth(r.Context(), set.Key)
		if err != nil {
			return nil, err
		}
		receivers = append(receivers, receiver{set.Name, set.Kind, health})
	}
	return map[string]any{"receivers": receivers}, nil
}
