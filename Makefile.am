include sources.am

AM_CPPFLAGS = -D_GNU_SOURCE -DHENCE_DATADIR='"$(pkgdatadir)"' $(LIBRARIES_CFLAGS)
# `make WERROR=-Werror` makes warnings fatal.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wstrict-prototypes -Wmissing-prototypes $(WERROR)
LDADD = libhence.a $(LIBRARIES_LIBS) -lm

noinst_LIBRARIES = libhence.a
libhence_a_SOURCES = $(library_files)

bin_PROGRAMS = hence
hence_SOURCES = $(cli_files)

# The program finds the bundled systems through this link until it is installed.
all-local:
	@rm -f bundled && $(LN_S) '$(abs_srcdir)/rules' bundled

nobase_dist_pkgdata_DATA = $(rule_files)
dist_pkgdata_DATA = $(wildcard $(srcdir)/checker/render/*.rng)
nobase_dist_doc_DATA = README.md CONTRIBUTING.md LICENSE $(doc_files)
dist_man_MANS = cli/hence.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = cli/completion/hence

# Tests: cmocka programs, shell scripts and suites, which all print TAP.

check_LIBRARIES = libsupport.a
libsupport_a_SOURCES = $(support_files)

unit_tests = $(patsubst %.c,%.unit,$(filter tests/unit/test_%.c,$(unit_files)))
suite_tests = $(filter %.suite,$(rule_files)) \
  $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/tests/suites/*.suite))

%.unit: %.c libsupport.a libhence.a
	$(AM_V_CCLD)$(MKDIR_P) $(@D) && \
	  $(COMPILE) $(CMOCKA_CFLAGS) $(LDFLAGS) -o $@ $< libsupport.a $(LDADD) $(CMOCKA_LIBS)
check_DATA = $(unit_tests)

TESTS = $(script_tests) $(FOUND_TESTS)
TEST_EXTENSIONS = .unit .sh .suite
AM_TESTS_ENVIRONMENT = export HENCE='$(abs_builddir)/hence' HENCE_SOURCE='$(abs_srcdir)' \
  CMOCKA_MESSAGE_OUTPUT=TAP;
tap_driver = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
UNIT_LOG_DRIVER = $(tap_driver)
SH_LOG_DRIVER = $(tap_driver)
SH_LOG_COMPILER = bash
SUITE_LOG_DRIVER = $(tap_driver)
SUITE_LOG_COMPILER = ./hence test --tap

# `make bench BENCH='prolog kernel'` runs only those sections.
.PHONY: bench
bench: all
	$(srcdir)/tests/bench/run ./hence $(BENCH)

CLEANFILES = bundled $(unit_tests)
EXTRA_DIST = bootstrap .ci/run .clang-format .clang-tidy tests

# A build in the source tree leaves its files among the tests.
dist-hook:
	chmod -R u+w '$(distdir)/tests'
	find '$(distdir)/tests' \( -name '*.o' -o -name '*.unit' -o -name '*.log' -o -name '*.trs' \
	  -o -name .deps -o -name .dirstamp -o -name __pycache__ \) -prune -exec rm -rf {} +
