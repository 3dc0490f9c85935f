"""Everything that is counted. The names are those of `Result.stats` and of `satcore -s`."""

from libc.stdint cimport uint64_t

cdef struct Counters:
    uint64_t variables  # these four are sizes, filled in when the counters are read
    uint64_t clauses
    uint64_t learned_clauses
    uint64_t fixed

    uint64_t solves
    uint64_t conflicts
    uint64_t decisions
    uint64_t propagations
    uint64_t ticks  # an estimate of the cache lines touched, by search and all else
    uint64_t search_ticks

    uint64_t learned
    uint64_t learned_literals
    uint64_t minimized_literals
    uint64_t shrunk_literals
    uint64_t bumped_reasons
    uint64_t strengthened_on_the_fly
    uint64_t eagerly_subsumed
    uint64_t chronological

    uint64_t restarts
    uint64_t reused_levels
    uint64_t random_decisions
    uint64_t target_decisions
    uint64_t mode_switches
    uint64_t rephases
    uint64_t walks
    uint64_t flips
    uint64_t lucky
    uint64_t repaired_models
    uint64_t reductions
    uint64_t reduced
    uint64_t collections
    uint64_t memory_reliefs
    uint64_t compactions

    uint64_t simplifications
    uint64_t eliminated
    uint64_t eliminated_by_gates
    uint64_t restored
    uint64_t subsumed
    uint64_t strengthened
    uint64_t vivify_checks
    uint64_t vivified
    uint64_t substituted
    uint64_t failed_literals
    uint64_t transitive
    uint64_t congruent
    uint64_t table_gates
    uint64_t swept
    uint64_t swept_by_simulation
    uint64_t factored
    uint64_t disjuncts

    uint64_t subproblems
    uint64_t subproblem_parts
    uint64_t subproblem_conflicts
    uint64_t subproblem_refutations
    uint64_t subproblem_models

    uint64_t symmetries  # from here to `sums`, a subproblem's work is added to its owner's
    uint64_t matched_symmetries
    uint64_t conjugated_symmetries
    uint64_t symmetry_units
    uint64_t symmetry_clauses
    uint64_t hidden_symmetry_refutations
    uint64_t xors
    uint64_t parity_facts
    uint64_t parity_propagations
    uint64_t proved_rows
    uint64_t cardinalities
    uint64_t encoded_counts
    uint64_t counting_refutations
    uint64_t circuits
    uint64_t spared_inputs
    uint64_t simulated_gates
    uint64_t simulation_refutations
    uint64_t simulation_models
    uint64_t lookahead_nodes
    uint64_t lookahead_refutations
    uint64_t lookahead_models
    uint64_t weight_transfers
    uint64_t local_models
    uint64_t budget_models
    uint64_t budget_refutations

    uint64_t sums
    uint64_t sum_propagations
    uint64_t encoded_sums
    uint64_t matrices
    uint64_t cut_xors
    uint64_t exact_parities
    uint64_t external_propagations
    uint64_t external_clauses

    uint64_t improvements  # from here to `exported`, so is the work of the optimizer under a budget
    uint64_t local_improvements
    uint64_t neighbourhoods
    uint64_t cores
    uint64_t shrunk_core_literals
    uint64_t exhaustions
    uint64_t hardened
    uint64_t exclusive_groups
    uint64_t pivots
    uint64_t cuts
    uint64_t pruned
    uint64_t reduced_cost_fixings

    uint64_t exported
    uint64_t imported

    uint64_t defined
    uint64_t xor_definitions
    uint64_t components
    uint64_t cache_hits
    uint64_t cache_evictions
    uint64_t withdrawn_components

    double seconds
    double load_seconds
    double walk_seconds
    double reduce_seconds
    double eliminate_seconds
    double subsume_seconds
    double vivify_seconds
    double substitute_seconds
    double probe_seconds
    double transitive_seconds
    double congruence_seconds
    double sweep_seconds
    double factor_seconds
    double split_seconds
    double subproblem_seconds
    double symmetry_seconds
    double parity_seconds
    double counting_seconds
    double simulate_seconds
    double lookahead_seconds
    double budget_seconds
    double core_guided_seconds
    double descent_seconds
    double neighbourhood_seconds
    double local_search_seconds
    double relaxation_seconds
