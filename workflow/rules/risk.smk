rule simulate_delays:
    """How the timetable stands up to random delays."""
    input:
        order=ancient(study.order("risk-{batch}")),
        after=study.after("risk"),
    output:
        receipt=study.receipt("risk-{batch}"),
    log:
        study.log("risk-{batch}"),
    threads: study.threads("risk")
    resources:
        mem_mb=study.needs("risk", "mem_mb"),
        runtime=study.needs("risk", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
