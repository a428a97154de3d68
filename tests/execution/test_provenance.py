import getpass
import platform

from cspbench.execution.provenance import anonymous


def test_a_stored_message_names_no_host_user_or_folder():
    message = f"{getpass.getuser()} at {platform.node()} lacks '/home/A B/g.lic' or 1/2"
    assert anonymous(message) == "<user> at <host> lacks 'g.lic' or 1/2"
