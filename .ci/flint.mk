# Make reads this before FLINT's own Makefile. The linker wants nearly all of FLINT, but no job calls real, complex, algebraic or
# p-adic numbers, polynomials in several variables, or factorisations. So those modules are compiled without optimisation.
uncalled := acb* acf arb* arf bernoulli ca ca_* calcium dirichlet dlog fexpr* hypgeom mag nf nf_* nfloat padic* partitions qadic qqbar \
  *mpoly* *_factor aprcl qsieve fmpq* fmpz_lll fmpz_mat fmpz_mod_* fmpz_poly_* fq_default* fq_zech* gr_special
$(foreach module,$(notdir $(wildcard $(addprefix src/,$(uncalled)))),$(eval $(module)_CFLAGS := -O0))
