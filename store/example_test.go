package store_test

import (
	"context"
	"fmt"
	"log"

	"nestsolve.dev/nestsolve/store"
)

func ExampleStore_Read() {
	s, err := store.Open("testdata/v1") // or s3://BUCKET/PREFIX
	if err != nil {
		log.Fatal(err)
	}
	result, err := s.Read(context.Background(), "result.json")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Instance.Name, result.Status)
	for _, period := range result.Periods {
		fmt.Println(period.Facilities, period.Open)
	}
	// Output:
	// valley Optimal
	// 2 [01 03]
	// 3 [01 03 02]
}
