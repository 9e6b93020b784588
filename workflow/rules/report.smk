rule write_report:
    """One HTML file, from the gathered tables alone."""
    localrule: True
    input:
        order=ancient(study.order(study.plan.report)),
        gathered=study.receipt(study.plan.gather),
        tables=study.tables,
    output:
        receipt=study.receipt(study.plan.report),
        report=study.folder.report,
    log:
        study.log("report"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("report")
